// Uploads whose events fail, and the timer that makes up for them.
import { afterEach, beforeAll, expect, test } from 'vitest';
import { RunStore } from '../../shared/app/runs/run-store.ts';
import { mapConcurrently } from '../../shared/concurrently.ts';
import { pageLister } from '../../shared/engine/storage/list-page.ts';
import { HUB, until } from '../support/cluster.ts';
import { isRead, isWrite } from '../support/proxy.ts';
import { useRig } from '../support/rig.ts';
import { churnCsv, churnPipeline } from '../support/synthetic.ts';
import { churnInputs, withoutDataEvents } from './inputs.ts';

const rig = useRig();
const inputs = withoutDataEvents(churnInputs());
let app;
beforeAll(async () => {
  app = await rig.instance({ BLOBFIT_SWEEP_SCHEDULE: '' });
  const status = rig.blob('azure-webjobs-hosts/timers/local/Host.Functions.sweep/status');
  await until('the timer to start', () => status.exists());
});
afterEach(() => app.proxy.reset());

const logged = (event) => app.log.filter((entry) => entry.event === event);
const ticks = () => logged('invocation').filter((entry) => entry.function === 'sweep');

/** Five minutes pass. Gives the runs that the timer then started for uploads. */
async function tick(seconds = 300) {
  const [before, from] = [ticks().length, logged('sweep').length];
  // Well clear of the next, and of one that the real clock may have begun.
  rig.advance(seconds + 310 - ((rig.now() / 1000) % 300));
  const sweptUntil = rig.now() - 60_000;
  await until('a tick', async () => {
    if (ticks().length === before) return false;
    return (await rig.blob('work/sweep.json').getProperties()).lastModified > sweptUntil;
  });
  expect(ticks().at(-1).outcome).toBe('succeeded');
  return logged('sweep')
    .slice(from)
    .flatMap(({ run }) => run ?? []);
}

const refuse = (matches) => app.proxy.intercept(matches, () => ({ status: 403 }));

test('an upload rides out two minutes of storage trouble', async () => {
  // So that none comes to the event's aid.
  await tick(0);
  const mend = refuse(isRead(/^work\/uploads\/patient/));
  await rig.put('patient', inputs);
  await until('a failure', () => logged('retry').length > 0);
  rig.advance(120);
  const failures = logged('retry').length;
  await until('another', () => logged('retry').length > failures);
  mend();
  await rig.expectTrained('patient-train-1', inputs);
  expect(logged('invocation').filter(({ outcome }) => outcome === 'failed')).toEqual([]);
});

test('so does its run', async () => {
  await tick(0);
  let first;
  app.proxy.intercept(isWrite(/^work\/uploads\/steady/), (request) => {
    first ??= rig.now();
    return rig.now() - first < 120_000 ? { status: 403 } : request.forward();
  });
  await rig.put('steady', inputs);
  const retried = new Set();
  await until('the run to end', async () => {
    // Only as far as the next retry, so that the tries are as far apart as they are in life.
    const hub = await rig.download(`${HUB}/active/steady-train-1`).catch(() => '{}');
    const timer = JSON.parse(hub).tasks?.find((task) => !task.call && !retried.has(task.dueAt));
    if (timer && retried.add(timer.dueAt)) rig.advance(Math.max(0, timer.dueAt - rig.now()) / 1000);
    return (await rig.runs('steady'))[0]?.finishedAt;
  });
  await rig.expectTrained('steady-train-1', inputs);
});

test('a poisoned event shows as a failed run, and the timer starts the run once the fault has passed', async () => {
  const mend = app.proxy.intercept(isRead(/^work\/uploads\/poisoned/), () => {
    rig.advance(131);
    return { status: 403 };
  });
  await rig.put('poisoned', inputs);
  expect(await until('a run', async () => (await rig.runs('poisoned'))[0])).toMatchObject({
    kind: 'event',
    status: 'failed',
    trigger: 'pipelines/poisoned.yaml',
    error: { code: 'poisoned-event' },
  });
  mend();
  const mendAgain = refuse(isRead(/^work\/uploads\/poisoned/));
  expect(await tick()).toEqual([]);
  mendAgain();
  expect(await tick()).toEqual(['poisoned-train-1']);
  await rig.expectTrained('poisoned-train-1', inputs);
});

test('the timer starts a run for data, and for a file to score, whose events were lost', async () => {
  await rig.upload('data/patient/lost?.csv', churnCsv(200, 5));
  await rig.upload('score/steady/lost?.csv', churnCsv(30));
  const [training, scoring, ...others] = await tick();
  expect([training, others]).toEqual(['patient-train-2', []]);
  expect(await rig.ended(training)).toMatchObject({ status: 'succeeded', summary: { shards: 2 } });
  expect(await rig.ended(scoring)).toMatchObject({ status: 'succeeded', scoring: { rows: 30 } });
});

test('it starts none for what is ignored, taken, cancelled or scored', async () => {
  await rig.put('failed', { ...inputs, pipeline: churnPipeline({ terms: 'nonesuch' }) });
  await rig.upload('score/nobody/a.csv', churnCsv(5));
  for (const path of ['data/loose?.csv', 'data/alone/a?.csv', 'data/steady/_SUCCESS', 'score/steady/empty?'])
    await rig.upload(path, path.includes('.') ? churnCsv(5) : '');
  expect((await rig.ended('failed-train-1')).status).toBe('failed');
  await rig.ended((await until('scoring', async () => (await rig.runs('nobody'))[0])).id);

  rig.workerDies(({ run }) => run.startsWith('cancelled-'));
  await rig.put('cancelled', inputs);
  await rig.orchestration('cancelled-train-1');
  expect((await app.request('POST', 'runs/cancelled-train-1/cancel')).body).not.toHaveProperty('startedAt');

  const before = await rig.list('work/runs/');
  expect(await tick()).toEqual([]);
  // Nor when it has to begin anew.
  await rig.blob('work/sweep.json').delete();
  expect(await tick()).toEqual([]);
  expect(await rig.list('work/runs/')).toEqual(before);
});

test('unasked, it resumes a run that release 1 left running, and starts one that was never started', async () => {
  for (const name of ['left', 'unstarted']) {
    rig.workerDies(({ run }) => run.startsWith(name));
    await rig.put(name, inputs);
    await rig.orchestration(`${name}-train-1`);
  }
  rig.workerDies(undefined);
  await rig.blob(`${HUB}/ended/unstarted-train-1`).delete();
  await new RunStore(rig.storage).update('left-train-1', ({ createdAt }) => ({
    status: 'running',
    startedAt: createdAt,
    step: 'train',
  }));
  await tick();
  for (const name of ['left', 'unstarted']) await rig.expectTrained(`${name}-train-1`, inputs);
});

test('a tick has a bounded cost, and the next goes on where it stopped', async () => {
  const paths = Array.from({ length: 130 }, (_, index) => `score/many/${1000 + index}?.csv`);
  await mapConcurrently(paths, (path) => rig.upload(path, 'a'));
  await rig.upload('score/steady/last?.csv', churnCsv(5));
  // As if each had a run, without the cost of so many.
  const looks = [];
  const record = await rig.download('work/runs/left/left-train-1.json');
  app.proxy.intercept(isRead(/^work\/runs\/many\//), ({ path }) => {
    looks.push(path);
    return { status: 200, headers: { etag: '"1"', 'content-length': record.length }, body: record };
  });
  expect([await tick(), looks.length]).toEqual([[], 100]);
  const [run] = await tick();
  expect(looks).toHaveLength(130);
  expect((await rig.ended(run)).trigger).toBe('score/steady/last?.csv');

  const listPage = pageLister({ AzureWebJobsStorage: rig.azurite.connectionString }, 100);
  const first = await listPage('score', 'many/');
  const second = await listPage('score', 'many/', first.next);
  expect([...first.blobs, ...second.blobs].map(({ path }) => `score/${path}`)).toEqual(paths);
  expect([first.blobs.length, second.next]).toEqual([100, undefined]);
});

test('it purges history after a week, and leaves a file alone that is as old', async () => {
  await rig.upload('score/steady/ancient?.csv', churnCsv(5));
  const history = await rig.list(`${HUB}/ended/`);
  expect(logged('purge')).toEqual([]);
  await rig.blob('work/sweep.json').delete();
  expect(await tick(7 * 24 * 3600)).toEqual([]);
  expect(logged('purge')).toMatchObject([{ instances: history.length }]);
  expect(await rig.list(`${HUB}/`)).toEqual([]);
  expect((await app.request('GET', 'runs/left-train-1')).body.status).toBe('succeeded');
});
