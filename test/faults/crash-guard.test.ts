// An instance dies here when its guard is dropped with work unfinished.
import { setImmediate as settle } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { CrashGuard } from '../../shared/app/runs/crash-guard.ts';
import { RunStore } from '../../shared/app/runs/run-store.ts';
import { RunTracker } from '../../shared/app/runs/run-tracker.ts';
import { memoryStorage, queueRun } from '../support/in-process.ts';

const activity = (run, more) => ({ run, resumes: 0, name: 'prepare', json: '1', calledAt: 0, ...more });
const succeed = async () => ({ value: 1 });

test('a step that starts promptly costs no request, and one that starts late leaves nothing', async () => {
  const storage = memoryStorage();
  const work = storage.container('work');
  await new CrashGuard({}).run(activity('a-train-1', { calledAt: Date.now() }), succeed);
  expect(await new CrashGuard(storage).run(activity('a-train-1'), succeed)).toEqual({ value: 1 });
  expect([work.writes, work.blobs.size]).toEqual([1, 0]);
});

test('a batch that comes back, however soon, finishes nothing, and one that is merely late runs', async () => {
  const storage = memoryStorage();
  const batch = activity('a-train-1', { name: 'batch', calledAt: Date.now() });
  await new Promise((die) => new CrashGuard(storage).run(batch, () => new Promise(() => die())));
  for (let delivery = 2; delivery <= 3; delivery++)
    expect(await new CrashGuard(storage).run(batch, succeed)).toEqual({ value: [] });
  const late = { ...batch, json: '2', calledAt: 0 };
  expect(await new CrashGuard(storage).run(late, succeed)).toEqual({ value: 1 });
  expect(storage.container('work').blobs.size, "only the dead batch's mark").toBe(1);
});

test.each([
  ['guilty', 'innocent'],
  ['innocent', 'guilty'],
])('a slow step that always comes back beside a fatal one is not blamed: %s first', async (...order) => {
  const storage = memoryStorage();
  for (const name of order) await queueRun(storage, name);
  const outcomes = {};
  let deaths = 0;
  while (order.some((name) => !outcomes[name]) && deaths < 10) {
    const guard = new CrashGuard(storage);
    let isDead = false;
    const work = (name) => async () => {
      for (let turn = 0; turn < (name === 'guilty' ? 1 : 3); turn++) await settle();
      isDead ||= name === 'guilty';
      return isDead ? new Promise(() => {}) : succeed();
    };
    for (const name of order.filter((name) => !outcomes[name])) {
      void guard.run(activity(`${name}-train-1`), work(name)).then((outcome) => {
        outcomes[name] = outcome;
      });
    }
    for (let turn = 0; turn < 20; turn++) await settle();
    if (isDead) deaths++;
  }
  expect(outcomes).toMatchObject({ innocent: { value: 1 }, guilty: { failure: { code: 'step-crashed' } } });
  expect(deaths).toBe(4);
  expect((await new RunStore(storage).get('innocent-train-1')).status).toBe('queued');
});

test('a step that has outlived its orchestration stops, and can not fail the resumed run', async () => {
  const storage = memoryStorage();
  const runs = new RunStore(storage);
  const run = await queueRun(storage, 'churn');
  const resumed = await runs.update(run, () => ({ status: 'running', resumes: 1 }));
  await expect(new RunTracker(runs, run, 0).report('train')).rejects.toMatchObject({ code: 'run-over' });
  await new RunTracker(runs, run, 0).fail('train', { code: 'source-changed', message: '' });
  expect(await runs.get(run)).toEqual(resumed);
});
