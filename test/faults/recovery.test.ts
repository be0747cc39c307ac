// Workers and instances die in the ways that were seen on Microsoft's own Durable extension.
import { afterEach, beforeAll, expect, test } from 'vitest';
import { publishedVersions } from '../../shared/app/registry/model-index.ts';
import { RunStore } from '../../shared/app/runs/run-store.ts';
import { HUB, until } from '../support/cluster.ts';
import { queueRun } from '../support/in-process.ts';
import { isRead, isWrite, signal } from '../support/proxy.ts';
import { useRig } from '../support/rig.ts';
import { churnCsv } from '../support/synthetic.ts';
import { churnInputs, megabytes, withoutDataEvents } from './inputs.ts';

const rig = useRig();
const settings = { BLOBFIT_SHARD_MB: megabytes(4000) };
const [small, large] = [1, 4].map((files) => withoutDataEvents(churnInputs(files)));
let app;
const startInstance = async () => {
  app = await rig.instance(settings, app?.proxy);
};
beforeAll(async () => {
  app = { proxy: await rig.proxy() };
  await startInstance();
});
afterEach(() => app.proxy.reset());

const stored = (id) => new RunStore(rig.storage).get(id);
const read = async (id) => (await app.request('GET', `runs/${id}`)).body;
const hasStarted = ({ trigger, history }) => trigger === 'flow' && history.length > 2;
const forEver = new Promise(() => {});

test.each([
  ['root', 'runs/root-train-1', ({ name }) => name === 'run.train', small],
  ['sub', 'runs?pipeline=sub', ({ name }) => name !== 'run.train', large],
])(
  'a worker dies in the replay of a %s orchestration, and GET %s resumes the run',
  async (name, path, isIt, inputs) => {
    const id = `${name}-train-1`;
    rig.workerDies((call) => hasStarted(call) && isIt(call) && call.resumes === 0);
    await rig.put(name, inputs);
    expect(await rig.orchestration(id)).toMatchObject({
      runtimeStatus: 'Failed',
      output: expect.stringContaining('Non-Deterministic'),
    });
    expect((await stored(id)).status).toBe('running');

    const answers = await Promise.all([1, 2, 3].map(() => app.request('GET', path)));
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200]);
    await rig.expectTrained(id, inputs, { settings });
    expect((await read(id)).resumes).toBe(1);
  },
);

test('a scoring run whose orchestration has vanished is resumed', async () => {
  rig.workerDies((call) => hasStarted(call) && call.resumes === 0);
  await rig.upload('score/root/new.csv', churnCsv(50));
  const { id } = await until('its run', async () =>
    (await rig.runs('root')).find(({ kind }) => kind === 'score'),
  );
  await rig.orchestration(id);
  await rig.blob(`${HUB}/ended/${id}`).delete();
  expect(await read(id)).toMatchObject({ status: 'running', resumes: 1 });
  expect(await rig.ended(id)).toMatchObject({ status: 'succeeded', scoring: { rows: 50 } });
  expect(String(await rig.download('predictions/root/new.csv')).match(/.+/g)).toHaveLength(51);
});

test('a read starts a run that was never started, once whoever queued it has had time to', async () => {
  const id = 'unstarted-train-1';
  const createdAt = new Date(rig.now() + 60_000).toISOString();
  const runs = new RunStore(rig.storage);
  await queueRun(rig.storage, 'unstarted');
  await runs.update(id, () => ({ createdAt }));
  await read(id);
  for (const folder of ['active', 'ended']) expect(await rig.list(`${HUB}/${folder}/${id}`)).toEqual([]);
  rig.advance(66);
  await read(id);
  expect((await rig.ended(id)).error.message).toContain('unstarted');
});

test('a run is resumed five times at most, not in a burst, and never once it is cancelled', async () => {
  rig.workerDies(({ trigger }) => trigger === 'flow');
  await Promise.all(['doomed', 'cancelled'].map((name) => rig.put(name, small)));
  await rig.orchestration('cancelled-train-1');
  await app.request('POST', 'runs/cancelled-train-1/cancel');
  for (let resumes = 1; resumes <= 5; resumes++) {
    await rig.orchestration('doomed-train-1');
    rig.advance(31);
    expect(await read('doomed-train-1')).toMatchObject({ status: 'queued', resumes });
    await rig.orchestration('doomed-train-1');
    expect(await read('doomed-train-1')).toMatchObject({ status: 'queued', resumes });
  }
  rig.advance(31);
  expect(await read('doomed-train-1')).toMatchObject({
    status: 'failed',
    error: {
      code: 'orchestration-failed',
      message: expect.stringMatching(/resumed 5 times.*start another run/),
    },
  });
  expect(await read('cancelled-train-1')).not.toHaveProperty('resumes');
  expect((await rig.orchestration('cancelled-train-1')).input.resumes).toBe(0);
});

test('a run is shown, and left alone, while Durable Functions cannot say how it stands', async () => {
  rig.workerDies(hasStarted);
  await rig.put('unsure', small);
  await rig.orchestration('unsure-train-1');
  app.proxy.intercept(isRead(new RegExp(`^${HUB}/ended/`)), () => ({ status: 403 }));
  const record = await read('unsure-train-1');
  expect([record.status, record.resumes]).toEqual(['running', undefined]);
});

test('a run whose orchestration was terminated is cancelled', async () => {
  const status = await rig.orchestration('unsure-train-1');
  await rig.upload(`${HUB}/ended/unsure-train-1`, JSON.stringify({ ...status, runtimeStatus: 'Terminated' }));
  expect((await read('unsure-train-1')).status).toBe('cancelled');
});

test.each([
  ['visible', /^work\/runs\//, '"succeeded"', 1],
  ['reserved', /^models\/.*index/, '"sha256"', 2],
])('a run that died with its version %s publishes one version', async (name, path, content, version) => {
  let isStruck = false;
  const mend = app.proxy.intercept(
    (request) => isWrite(path)(request) && request.body.includes(content),
    () => {
      isStruck = true;
      return { status: 403 };
    },
  );
  rig.workerDies(({ trigger }) => trigger === 'flow' && isStruck);
  const id = `${name}-train-1`;
  await rig.put(name, small);
  await rig.orchestration(id);
  mend();
  rig.workerDies(undefined);
  // The files that a resumed run finds need not be the same.
  await rig.upload(`data/${name}/more?.csv`, churnCsv(100, 7));
  await read(id);

  const record = await rig.ended(id);
  const { summary } = await rig.model(name);
  expect(record).toMatchObject({ status: 'succeeded', version, summary });
  expect(publishedVersions(await rig.index(name))).toMatchObject([{ version, metrics: summary.metrics }]);
  expect(await rig.list(`work/scratch/${id}/`)).toEqual([]);
});

test('after an upgrade the work comes back in a minute, and the run reads nothing that the old code left', async () => {
  const id = 'upgraded-train-1';
  const reached = signal();
  rig.workerDies(async ({ trigger, name, json }) => {
    if (trigger !== 'step' || !`${name}${json}`.includes('prepare')) return;
    reached.resolve();
    await forEver;
  });
  await rig.put('upgraded', large);
  await reached.promise;
  await app.kill();
  // As release 1 wrote them.
  const hub = JSON.parse(await rig.download(`${HUB}/active/${id}`));
  const released = ({ run, name, json }) => ({ run, name, json });
  for (const holder of [...hub.executions, ...hub.tasks.map(({ call }) => call)])
    Object.assign(holder, { version: '1', input: released(holder.input) });
  await rig.upload(`${HUB}/active/${id}`, JSON.stringify(hub));
  const left = await rig.list(`work/scratch/${id}/`);
  expect(left).not.toEqual([]);

  const seen = app.proxy.requests.length;
  const since = () => app.proxy.requests.slice(seen);
  const { until: leasedUntil } = hub.tasks.find(({ claim }) => claim).claim;
  const stall = (leasedUntil - rig.now()) / 1000;
  expect([stall > 20, stall <= 60]).toEqual([true, true]);
  rig.workerDies(undefined);
  rig.advance(61);
  await startInstance();
  expect((await rig.orchestration(id)).output).toContain('VersionMismatch');
  expect(await read(id)).toMatchObject({ status: 'running', resumes: 1 });
  await rig.expectTrained(id, large, { settings });
  expect(since().filter(({ method, path }) => method === 'GET' && left.includes(path))).toEqual([]);
});

test('with a tenth of all activities crashing, only those run again', async () => {
  const inputs = withoutDataEvents(churnInputs(13));
  const survived = [];
  let activities = 0;
  rig.workerDies(({ trigger, name, json }) => {
    if (trigger !== 'step') return false;
    if (activities++ % 10 === 3) return true;
    survived.push(`${name} ${json}`);
    return false;
  });
  await rig.put('tenth', inputs);
  const { summary } = await rig.expectTrained('tenth-train-1', inputs, { settings });
  expect(summary.shards).toBe(13);
  expect(activities - survived.length).toBeGreaterThan(1);
  expect(survived).toEqual([...new Set(survived)]);
});

test('a step that always kills its worker fails the run, without a stack trace', async () => {
  const calls = [];
  rig.workerDies(({ trigger, name, json }) => {
    if (trigger !== 'step') return false;
    calls.push(`${name} ${json}`);
    return name === 'batch' || (name === 'prepare' && JSON.parse(json).from === 1);
  });
  await rig.put('worker', large);
  await until('the run to fail', async () => {
    if (calls.some((call) => call.startsWith('prepare'))) rig.advance(20);
    return (await stored('worker-train-1'))?.error;
  });
  const { error } = await rig.ended('worker-train-1');
  expect(error).toEqual({
    code: 'step-crashed',
    message: expect.stringMatching(
      /^The step prepare kept crashing .*memory.* Lower BLOBFIT_MEMORY_MB.*run\.$/,
    ),
  });
  expect(JSON.stringify(error)).not.toMatch(/Microsoft|exited/);
  const tries = (shard) =>
    calls.filter((call) => new RegExp(`^prepare .*"from":${shard},`).test(call)).length;
  expect([0, 1, 2, 3].map(tries)).toEqual([1, 8, 1, 1]);
});

test('a step that always kills its instance fails its run, but not one that shared the instance', async () => {
  const isPreparing = (name) => isWrite(new RegExp(`^work/scratch/${name}-train-1/prepare/`));
  const bystander = app.proxy.hold(isPreparing('bystander'));
  let activity;
  const fatal = [];
  rig.workerDies(({ trigger, run, name }) => {
    if (trigger === 'step' && run === 'killer-train-1') activity = name;
  });
  let death = signal();
  app.proxy.intercept(isPreparing('killer'), async () => {
    await bystander.reached;
    const { resolve } = death;
    await app.kill();
    bystander.drop();
    fatal.push(activity);
    resolve(true);
  });
  await Promise.all(['killer', 'bystander'].map((name) => rig.put(name, small)));

  const ended = rig.ended('killer-train-1');
  while ((await Promise.race([death.promise, ended])) === true) {
    expect(fatal.length).toBeLessThanOrEqual(6);
    death = signal();
    rig.advance(61);
    await startInstance();
  }
  // The batch is not tried a second time.
  expect(fatal.slice(0, 3)).toEqual(['batch', 'prepare', 'prepare']);
  expect(await ended).toMatchObject({
    status: 'failed',
    error: { code: 'step-crashed', message: expect.stringContaining('The step prepare kept crashing') },
  });
  await rig.expectTrained('bystander-train-1', small, { settings });
});
