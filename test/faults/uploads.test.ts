import { QueueServiceClient } from '@azure/storage-queue';
import { afterEach, beforeAll, expect, test } from 'vitest';
import { stepsOf, until, useCluster } from '../support/cluster.ts';
import { faultFree, learnt } from '../support/in-process.ts';
import { isRead, isWrite } from '../support/proxy.ts';
import { CHURN_ROW, churnCsv } from '../support/synthetic.ts';
import { churnInputs } from './inputs.ts';

const cluster = useCluster();
let app;
beforeAll(async () => {
  app = await cluster.instance({ BLOBFIT_SETTLE_SECONDS: '0.2' });
});
afterEach(() => app.proxy.reset());

const handled = () => app.log.filter(({ event }) => event === 'ingest');
const queue = () =>
  QueueServiceClient.fromConnectionString(cluster.azurite.connectionString).getQueueClient(
    'azure-webjobs-blobtrigger-local',
  );

const [one, two] = [churnInputs(1), churnInputs(2)];
const DATA = {
  events: two.files,
  during: one.files,
  overwritten: { ...two.files, 'part-001.csv': churnCsv(200, 9) },
  deleted: two.files,
  cancel: one.files,
  late: one.files,
};

// The data goes first, so that no event of it is left to start a second run.
beforeAll(async () => {
  for (const [name, files] of Object.entries(DATA))
    for (const [path, text] of Object.entries(files)) await cluster.upload(`data/${name}/${path}`, text);
  for (const name of ['folder', 'order']) await start(name);
  await until('their events', () => handled().length === 11);
});

const start = (name, { pipeline } = one) => cluster.upload(`pipelines/${name}.yaml`, pipeline);

/** Holds the run as it stores its first features: it has read its files by then. */
const holdMidRun = (run) => app.proxy.hold(isWrite(new RegExp(`^work/scratch/${run}/examples/`)));

test('a folder uploaded file by file makes one run, which has them all', async () => {
  const inputs = churnInputs(3);
  const waiting = Object.entries(inputs.files);
  const uploadNext = async () => {
    const [path, content] = waiting.shift();
    const before = handled().length;
    await cluster.upload(`data/folder/${path}`, content);
    await until('its event', () => handled().length > before);
  };
  // Each time that the run looks, there is one more.
  app.proxy.intercept(
    ({ path, query }) => path === 'data' && query.get('prefix') === 'folder/' && waiting.length > 0,
    (request) => uploadNext().then(request.forward),
  );
  await uploadNext();
  await cluster.expectTrained('folder-train-1', inputs);
  expect(await cluster.runs('folder')).toHaveLength(1);
});

test('events that are repeated, late and out of order start nothing', async () => {
  await start('events');
  await cluster.ended('events-train-1');

  // The host passes on an event only with the blob's present ETag; the app never sees which it had.
  const paths = [...(await cluster.list('data/events/')), 'pipelines/events.yaml'];
  const before = handled().length;
  for (const path of [...paths.toReversed(), ...paths]) {
    const { containerName: ContainerName, name: BlobName } = cluster.blob(path);
    const FunctionId = `Host.Functions.${ContainerName === 'data' ? 'ingestData' : 'ingestPipeline'}`;
    const { etag: ETag } = await cluster.blob(path).getProperties();
    await queue().sendMessage(
      btoa(JSON.stringify({ Type: 'BlobTrigger', FunctionId, ContainerName, BlobName, ETag })),
    );
  }
  await until('the repeats', () => handled().length === before + 6);
  expect(
    handled()
      .slice(before)
      .map(({ ignored }) => ignored),
  ).toEqual(Array(6).fill('already taken by a run'));
  expect(await cluster.runs('events')).toHaveLength(1);
  await cluster.expectTrained('events-train-1', two);
});

test('the event of an overwritten upload may come after that of its successor, and one of a deleted blob too', async () => {
  // The app reads the start of an upload to check it.
  const stale = app.proxy.hold(isRead(/^data\/order\//), 2);
  for (const path of ['part-000.csv', 'deleted.csv'])
    await cluster.upload(`data/order/${path}`, churnCsv(30, 9));
  await stale.reached;
  app.proxy.reset();
  await cluster.blob('data/order/deleted.csv').delete();
  await cluster.upload('data/order/part-000.csv', one.files['part-000.csv']);
  await cluster.expectTrained('order-train-1', one);
  const before = handled().length;
  stale.release();
  await until('the late events', () => handled().length === before + 2);
  expect(await cluster.runs('order')).toHaveLength(1);
});

test('an upload during a run is trained on by the next', async () => {
  const run = holdMidRun('during-train-1');
  await start('during');
  await run.reached;
  await cluster.upload('data/during/part-001.csv', two.files['part-001.csv']);
  await until('the next run to wait', () => stepsOf(app, 'during-train-2').length >= 3);
  expect(new Set(stepsOf(app, 'during-train-2'))).toEqual(new Set(['run.admit']));
  run.release();
  await cluster.expectTrained('during-train-2', two, { version: 2 });
  expect(learnt(await cluster.model('during', 1))).toEqual(await faultFree(one));
});

/** Holds the run between planning its files and reading their rows. */
const holdAfterPlan = (run) => app.proxy.hold(isWrite(new RegExp(`^work/scratch/${run}/dataset$`)));
const sourceChanged = {
  status: 'failed',
  error: { code: 'source-changed', message: expect.stringContaining('part-001.csv') },
};

test('a blob overwritten mid-run fails that run, and the next one has the new rows alone', async () => {
  const run = holdAfterPlan('overwritten-train-1');
  await start('overwritten');
  await run.reached;
  await cluster.upload('data/overwritten/part-001.csv', two.files['part-001.csv']);
  run.release();
  expect(await cluster.ended('overwritten-train-1')).toMatchObject(sourceChanged);
  await cluster.expectTrained('overwritten-train-2', two);
});

test('a blob deleted mid-run fails the run, and another can be asked for', async () => {
  const run = holdAfterPlan('deleted-train-1');
  await start('deleted');
  await run.reached;
  await cluster.blob('data/deleted/part-001.csv').delete();
  run.release();
  expect(await cluster.ended('deleted-train-1')).toMatchObject(sourceChanged);
  expect(await cluster.list('models/deleted/')).toEqual([]);
  await cluster.expectTrained((await app.request('POST', 'pipelines/deleted/runs')).body.id, one);
});

test('a cancelled run stops and publishes nothing, but one that is publishing goes on', async () => {
  const run = holdMidRun('cancel-train-1');
  await start('cancel');
  await run.reached;
  expect((await app.request('POST', 'runs/cancel-train-1/cancel')).body.status).toBe('cancelled');
  run.release();
  expect((await cluster.ended('cancel-train-1')).status).toBe('cancelled');
  expect(stepsOf(app, 'cancel-train-1')).not.toContain('assemble');
  expect([
    ...(await cluster.list('models/cancel/')),
    ...(await cluster.list('work/scratch/cancel-')),
  ]).toEqual([]);

  const publishing = app.proxy.hold(isWrite(/^models\/cancel\/1\/model.json/));
  await app.request('POST', 'pipelines/cancel/runs');
  await publishing.reached;
  expect((await app.request('POST', 'runs/cancel-train-2/cancel')).status).toBe(409);
  expect((await app.predict('cancel', CHURN_ROW, '?version=1')).status).toBe(404);
  publishing.release();
  await cluster.expectTrained('cancel-train-2', one);
});

test('an older run that finishes late does not replace a newer one', async () => {
  const newer = churnInputs(2, { more: 'promote: always' });
  const stuck = app.proxy.hold(isWrite(/^models\/late\/1\/model.json/));
  await start('late', newer);
  await stuck.reached;
  // An hour passes.
  const path = 'work/runs/late/late-train-1.json';
  const updatedAt = new Date(Date.now() - 3_600_000).toISOString();
  await cluster.upload(path, JSON.stringify({ ...JSON.parse(await cluster.download(path)), updatedAt }));
  await cluster.upload('data/late/part-001.csv', newer.files['part-001.csv']);
  await cluster.expectTrained('late-train-2', newer, { version: 2 });
  const cached = await cluster.list('work/cache/late/');

  stuck.release();
  expect(await cluster.ended('late-train-1')).toMatchObject({
    status: 'failed',
    error: { code: 'abandoned' },
  });
  expect(await cluster.index('late')).toMatchObject({
    live: 2,
    versions: [{ held: 'Version 2 is live and was made from newer inputs.' }, { version: 2 }],
  });
  expect(await cluster.list('work/cache/late/')).toEqual(cached);
});
