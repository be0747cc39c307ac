// However a run ends, its record says so.
import { expect, test, vi } from 'vitest';
import { StepRunner } from '../../shared/app/runs/run-step.ts';
import { RunStore } from '../../shared/app/runs/run-store.ts';
import { RunTracker } from '../../shared/app/runs/run-tracker.ts';
import { driveRun, memoryStorage, putInputs, queueRun } from '../support/in-process.ts';
import { churnInputs } from './inputs.ts';

vi.mock('node:timers/promises', async (original) => ({ ...(await original()), setTimeout: async () => {} }));

const OUTAGE = { failure: { code: 'internal', message: 'Blob Storage failed' } };

/** `runStep` is given each step's name, and a way to run it. */
async function train(runStep) {
  const storage = memoryStorage();
  await putInputs(storage, 'churn', churnInputs());
  const runner = new StepRunner(storage, {});
  const record = await driveRun(storage, await queueRun(storage, 'churn'), (call) =>
    runStep(call.name, () => runner.run(call), storage),
  );
  expect([...storage.container('work').blobs.keys()].filter((path) => path.startsWith('scratch/'))).toEqual(
    [],
  );
  return { record, published: await storage.container('models').stat('churn/index.json') };
}

test('an outage that outlasts the retries of a step, and then those of recording its failure', async () => {
  let refusals = 2;
  const { record, published } = await train((name, run) =>
    name === 'learn.fit' || (name === 'run.fail' && refusals-- > 0) ? OUTAGE : run(),
  );
  expect(record).toMatchObject({ status: 'failed', error: OUTAGE.failure });
  expect(published).toBeUndefined();
});

test('an outage just after the version became visible', async () => {
  const { record } = await train(async (name, run, storage) => {
    if (name !== 'run.publish') return run();
    const list = vi.spyOn(storage.container('work'), 'list').mockImplementation(() => {
      throw new Error('Blob Storage failed');
    });
    return run().finally(() => list.mockRestore());
  });
  expect(record).toMatchObject({ status: 'succeeded', version: 1 });
});

test('a hundred instances that report progress at once make one write', async ({ onTestFinished }) => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(vi.useRealTimers);
  const storage = memoryStorage();
  const run = await queueRun(storage, 'churn');
  const before = storage.container('work').writes;
  const report = (_, done) =>
    new RunTracker(new RunStore(storage), run).report('prepare', { unit: 'shards', done, total: 100 });
  await Promise.all(Array.from({ length: 100 }, report));
  expect(storage.container('work').writes - before).toBe(1);
});
