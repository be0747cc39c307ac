import { afterEach, beforeAll, describe, expect, test } from 'vitest';
import { Predictor } from '../../shared/model/predictor.ts';
import { HURRIED, until, useCluster } from '../support/cluster.ts';
import { memoryStorage, putInputs, trainInProcess } from '../support/in-process.ts';
import { FAULTS, isRead } from '../support/proxy.ts';
import { CHURN_ROW, churnRows } from '../support/synthetic.ts';
import { churnInputs, withoutDataEvents } from './inputs.ts';

const CLIENTS = 4;
const MAX_REQUESTS = 50_000;

const cluster = useCluster();
const trained = memoryStorage();
let app;
let other;

beforeAll(async () => {
  [app, other] = await Promise.all([cluster.instance(HURRIED), cluster.instance(HURRIED)]);
  for (const regParam of [0.01, 0.5]) {
    await putInputs(trained, 'source', churnInputs(1, { regParam, more: 'promote: always' }));
    await trainInProcess(trained, 'source');
  }
});
afterEach(() => other.proxy.reset());

/** A model with two versions, of which the second is live. */
async function twoVersions(name) {
  for (const [path, { bytes }] of trained.container('models').blobs) {
    await cluster.upload(`models/${path.replace('source', name)}`, bytes);
  }
}

const setLive = (name, version) => app.request('PUT', `models/${name}/live`, { version });
const served = async (instance, name, query) => (await instance.predict(name, CHURN_ROW, query)).body;

/** Waits until the second instance has read the model's index and taken in what it found. */
async function polled(name) {
  const seen = other.proxy.requests.length;
  const isPoll = isRead(new RegExp(`^models/${name}/index.json`));
  await until('two polls', () => other.proxy.requests.slice(seen).filter(isPoll).length >= 2);
}

test('under load, each answer comes from exactly one version while another instance promotes and rolls back', async () => {
  await twoVersions('load');
  const rows = churnRows(20);
  const expected = new Map();
  for (const version of [1, 2]) {
    expected.set(version, new Predictor(await cluster.model('load', version)).predict(rows).predictions);
  }
  expect(expected.get(1)).not.toEqual(expected.get(2));

  let isDone = false;
  const seen = Array.from({ length: CLIENTS }, () => []);
  const clients = seen.map(async (versions) => {
    for (let sent = 0; !isDone && sent < MAX_REQUESTS; sent++) {
      const { status, body } = await other.predict('load', rows);
      expect([status, body.predictions]).toEqual([200, expected.get(body.version)]);
      if (versions.at(-1) !== body.version) versions.push(body.version);
    }
  });
  const switches = (async () => {
    for (const version of [2, 1, 2]) {
      await setLive('load', version);
      await until(`version ${version}`, () => seen.every((versions) => versions.at(-1) === version));
    }
  })().finally(() => {
    isDone = true;
  });
  await Promise.all([switches, ...clients]);
  expect(seen).toEqual(Array(CLIENTS).fill([2, 1, 2]));
});

test('a warm request makes no storage call, and is served through an outage', async () => {
  await twoVersions('warm');
  const answer = await served(other, 'warm');
  const seen = other.proxy.requests.length;
  const silence = other.proxy.hold(({ path }) => path.startsWith('models/warm/'));
  // The instance's own poll is now stuck, so any other call would be a request's.
  await silence.reached;
  for (let i = 0; i < 50; i++) expect(await served(other, 'warm')).toEqual(answer);
  const calls = other.proxy.requests.slice(seen).filter(({ path }) => path.startsWith('models/warm/'));
  expect(calls.map(({ path }) => path)).toEqual(['models/warm/index.json']);

  const mend = other.proxy.intercept(() => true, FAULTS['a cut before the request arrives']);
  silence.drop();
  await setLive('warm', 1);
  const cold = await other.predict('cold', CHURN_ROW);
  expect([cold.status, cold.body.code]).toEqual([503, 'internal']);
  expect(await served(other, 'warm')).toEqual(answer);
  mend();
  await until('the rollback', async () => (await served(other, 'warm')).version === 1);
});

describe.concurrent('damage', () => {
  const cutShort = async (path) => cluster.upload(path, (await cluster.download(path)).subarray(0, 200));
  const damaged = (pattern) => ({ status: 500, code: 'damaged', detail: expect.stringMatching(pattern) });

  async function train(name) {
    const inputs = withoutDataEvents(churnInputs());
    await cluster.put(name, inputs);
    await cluster.expectTrained(`${name}-train-1`, inputs, { version: 3 });
    for (const instance of [app, other])
      await until('the new version', async () => (await served(instance, name)).version === 3);
  }

  test('to the live model: a warm instance serves on, a cold one refuses it, and training replaces it', async () => {
    await twoVersions('bent');
    const answer = await served(other, 'bent');
    const model = JSON.parse(await cluster.download('models/bent/2/model.json'));
    model.classifier.intercepts[0] += 1;
    await cluster.upload('models/bent/2/model.json', JSON.stringify(model));
    expect(await served(app, 'bent')).toMatchObject(damaged(/bent\/2\/model.json.*has changed/));
    expect((await served(app, 'bent', '?version=1')).version).toBe(1);
    await polled('bent');
    expect(await served(other, 'bent')).toEqual(answer);
    await train('bent');
  });

  test('to another version: it cannot be promoted, and a warm instance does not switch to it', async () => {
    await twoVersions('torn');
    const answer = await served(other, 'torn');
    await cutShort('models/torn/1/model.json');
    expect((await setLive('torn', 1)).body).toMatchObject(damaged(/torn\/1\/model.json/));
    const index = JSON.parse(await cluster.download('models/torn/index.json'));
    expect(index.live).toBe(2);
    await cluster.upload('models/torn/index.json', JSON.stringify({ ...index, live: 1 }));
    await polled('torn');
    expect(await served(other, 'torn')).toEqual(answer);
  });

  test('to the index: a warm instance serves on, a cold one says what to do, and training mends it', async () => {
    await twoVersions('index');
    const answer = await served(other, 'index');
    await cutShort('models/index/index.json');
    expect(await served(app, 'index')).toMatchObject(
      damaged(/index\/index.json.*Promote a version or train again/),
    );
    expect((await app.request('GET', 'models')).status).toBe(200);
    await polled('index');
    expect(await served(other, 'index')).toEqual(answer);
    await train('index');
    expect(await served(app, 'index', '?version=2')).toEqual(answer);
  });

  test('to the index, though it is still JSON: promoting mends it', async () => {
    await twoVersions('hollow');
    await cluster.upload('models/hollow/index.json', '{"format":"blobfit-model-index","formatVersion":1}');
    expect(await served(app, 'hollow')).toMatchObject(damaged(/hollow\/index.json/));
    expect((await setLive('hollow', 1)).body).toEqual({ name: 'hollow', live: 1, previous: null });
    expect((await served(app, 'hollow')).version).toBe(1);
  });

  test('a deleted index does not make a new version of an old model', async () => {
    await twoVersions('lost');
    await cluster.blob('models/lost/index.json').delete();
    await train('lost');
  });

  test("to the run's own records holds up no later run", async () => {
    await twoVersions('records');
    await cluster.upload('work/uploads/records.json', '{"format":"blobfit-upl');
    await cluster.upload('work/runs/records/records-train-1.json', '');
    await cluster.put('records', churnInputs());
    await cluster.expectTrained('records-train-2', churnInputs(), { version: 3 });
    expect((await app.runs('records')).at(-1).id).toBe('records-train-2');
  });
});
