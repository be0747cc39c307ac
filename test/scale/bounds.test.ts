// The app's real flows and steps over blobs in memory. A step that is measured starts cold, as if on an
// instance of its own.
import { expect, test, vi } from 'vitest';
import { APP_OPERATIONS } from '../../shared/app/runs/operations.ts';
import { StepRunner } from '../../shared/app/runs/run-step.ts';
import { DEFAULT_SIZING } from '../../shared/engine/flow/context.ts';
import { FAN_OUT } from '../../shared/engine/flow/pass.ts';
import { MIB } from '../../shared/limits.ts';
import { megabytes } from '../faults/inputs.ts';
import { driveRun, memoryStorage, putInputs, queueRun } from '../support/in-process.ts';
import { seededRandom } from '../support/synthetic.ts';
import { chainInputs } from './chain.ts';

vi.setConfig({ testTimeout: 1_200_000 });

const SHARDS = 10_000;
const SAMPLED = 101;
/** Durable Functions moves a larger one out of its queues and into a blob. */
const DURABLE_PAYLOAD_BYTES = 45 * 1024;

class Largest extends Map {
  note(name, value) {
    this.set(name, Math.max(this.get(name) ?? 0, value));
  }
  above(limit) {
    return Object.fromEntries([...this].filter(([, value]) => value > limit));
  }
}

/** Azure stores a payload as UTF-16, and the driver has made JSON text of it. */
const payloadBytes = (value) => 2 * JSON.stringify(JSON.stringify(value ?? null)).length;

function countingStorage(storage, used) {
  const counted = (store) => ({
    list: (prefix) => store.list(prefix),
    listFolders: (prefix) => store.listFolders(prefix),
    ...Object.fromEntries(
      ['stat', 'download', 'readRange', 'write', 'delete'].map((method) => [
        method,
        async (...args) => {
          const result = await store[method](...args);
          used.requests++;
          used.bytes += (result?.bytes ?? result)?.length ?? 0;
          return result;
        },
      ]),
    ),
  });
  return {
    container: (name) => counted(storage.container(name)),
    open: (place) => counted(storage.open(place)),
  };
}

/** Checks the histories and payloads, and gives the most that any one step of each name read. */
async function measureRun(storage, settings) {
  const most = {
    calls: new Largest(),
    payload: new Largest(),
    requests: new Largest(),
    bytes: new Largest(),
  };

  function* watch(name, flow) {
    let calls = 0;
    let next = flow.next([]);
    while (!next.done) {
      const request = next.value;
      calls += request.calls?.length ?? 1;
      most.calls.note(name, calls);
      for (const { input } of request.calls ?? [request]) most.payload.note(name, payloadBytes(input));
      const outcomes = yield request;
      for (const outcome of outcomes) most.payload.note(name, payloadBytes(outcome));
      next = flow.next(outcomes);
    }
    return next.value;
  }
  const operations = {
    flow: (name) => ({ run: (input) => watch(name, APP_OPERATIONS.flow(name).run(input)) }),
  };

  const warm = new StepRunner(storage, settings);
  async function measureStep(call) {
    // Of a pass's many steps that each take one shard, a sample is enough.
    if (call.input?.to - call.input?.from === 1 && call.input.from % SAMPLED > 0) return warm.run(call);
    const used = { requests: 0, bytes: 0 };
    const outcome = await new StepRunner(countingStorage(storage, used), settings).run(call);
    most.requests.note(call.name, used.requests);
    most.bytes.note(call.name, used.bytes);
    return outcome;
  }
  // One at a time, or a whole pass would be in memory at once.
  let latest = Promise.resolve();
  const inTurn = (call) => {
    latest = latest.then(() => measureStep(call));
    return latest;
  };
  const record = await driveRun(storage, await queueRun(storage, 'big'), inTurn, operations);

  expect(record).toMatchObject({ status: 'succeeded', version: 1 });
  expect(most.calls.above(FAN_OUT + 2)).toEqual({});
  expect(most.payload.above(DURABLE_PAYLOAD_BYTES / 10)).toEqual({});
  expect([...storage.container('work').blobs.keys()].filter((path) => path.startsWith('scratch/'))).toEqual(
    [],
  );
  return { summary: record.summary, most };
}

test('10,000 shards', async () => {
  const random = seededRandom(1);
  const rows = Array.from({ length: 2 * SHARDS }, () => {
    const x = random();
    return `${x.toFixed(3)},${random() < x ? 1 : 0}\n`;
  });
  const storage = memoryStorage();
  const pipeline =
    'label: y\nstages: [{ VectorAssembler: { inputCols: [x], outputCol: features } }, LogisticRegression]';
  await putInputs(storage, 'big', { pipeline, files: { 'a.csv': `x,y\n${rows.join('')}` } });
  const settings = { BLOBFIT_SHARD_MB: megabytes(2 * rows[0].length), BLOBFIT_MEMORY_MB: '0.3' };
  const { summary, most } = await measureRun(storage, settings);
  expect(summary).toMatchObject({ shards: SHARDS, rows: { read: rows.length }, converged: true });
  expect(summary.rounds).toBeGreaterThan(1);

  // A merge reads and deletes its parts. Planning writes a page for every 32 shards and, for CSV, reads one small
  // survey for each; these two steps alone make more requests as the shards grow. The reading hands over to a new
  // step when its time is up: see test/data/source/scale.test.ts.
  const { 'source.start': start, 'source.finish': finish, ...others } = most.requests.above(3 * FAN_OUT);
  // A turn of deletions, after a look at the run's record.
  expect(others).toEqual({ 'run.tidy': 1001 });
  expect(start).toBeLessThan(SHARDS / 30);
  expect(finish).toBeLessThan(SHARDS * 1.05);
  // A step for one shard never fetches a list of them all, and no step as much as one shard of the usual size.
  for (const step of ['source.survey', 'prepare', 'featurize', 'learn.sum', 'evaluate.tally'])
    expect(most.bytes.get(step), step).toBeLessThan(4 * SHARDS);
  expect(most.bytes.above(DEFAULT_SIZING.shardBytes / 2)).toEqual({});
});

test('1,000 rounds, after a run that left a large cache', async () => {
  const storage = memoryStorage();
  const work = storage.container('work');
  for (let i = 0; i < 2500; i++) await work.write(`cache/big/stale/${i}`, []);
  await putInputs(
    storage,
    'big',
    chainInputs({ files: 2, links: 1200, maxIter: 1000, counter: 'CountVectorizer' }),
  );
  const { summary, most } = await measureRun(storage, { BLOBFIT_MEMORY_MB: '0.1' });
  expect(summary.rounds).toBeGreaterThanOrEqual(1000);

  const { 'run.publish': publish, ...others } = most.requests.above(2 * FAN_OUT);
  expect(others).toEqual({});
  expect(publish).toBeLessThan(1050);
  expect(most.bytes.above(MIB)).toEqual({});
  expect([...work.blobs.keys()].filter((path) => path.includes('stale'))).toEqual([]);
});
