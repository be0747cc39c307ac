import { setImmediate as settle } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MemoryBudget } from '../../shared/app/runs/memory-budget.ts';
import { stepShownFor } from '../../shared/app/runs/operations.ts';
import { StepRunner } from '../../shared/app/runs/run-step.ts';
import { SHARES } from '../../shared/app/runs/step-memory.ts';
import { sizingFrom } from '../../shared/engine/settings.ts';
import { driveRun, memoryStorage, putInputs, queueRun } from '../support/in-process.ts';
import { churnCsv } from '../support/synthetic.ts';

test('work starts in order, never overfills the budget with the cache, and frees it when it fails', async () => {
  const job = fc.record({ bytes: fc.integer({ min: 1, max: 120 }), turns: fc.nat(3), fails: fc.boolean() });
  const property = fc.asyncProperty(fc.array(job, { maxLength: 12 }), async (jobs) => {
    const budget = new MemoryBudget(100);
    const running = new Set<number>();
    const seen = [];
    const keys = [...'abcdefghij'];
    const work = async (at) => {
      running.add(at);
      for (const key of keys) budget.recent.set(key, key, 10);
      const cached = 10 * keys.filter((key) => budget.recent.get(key)).length;
      const held = [...running].reduce((total, other) => total + jobs[other].bytes, 0);
      seen.push({ at, fits: held + cached <= 100 || (running.size === 1 && cached === 0) });
      for (let turn = 0; turn < jobs[at].turns; turn++) await settle();
      running.delete(at);
      if (jobs[at].fails) throw new Error('Failed');
    };
    await Promise.allSettled(jobs.map(({ bytes }, at) => budget.reserving(bytes, () => work(at))));
    expect(seen).toEqual(jobs.map((_, at) => ({ at, fits: true })));
    expect(budget.recent.hasRoomFor(0)).toBe(true);
  });
  await fc.assert(property, { seed: 14 });
});

test('work that reserves nothing may wait for work that reserves everything', async () => {
  const budget = new MemoryBudget(100);
  const inner = () => Promise.all([1, 2].map((n) => budget.reserving(100, async () => n)));
  expect(await budget.reserving(0, inner)).toEqual([1, 2]);
});

test('an instance that is handed every shard at once reads three at a time', async () => {
  const storage = memoryStorage();
  await putInputs(storage, 'churn', { pipeline: 'label: churned', files: { 'a.csv': churnCsv(400) } });
  const data = storage.container('data');
  const readRange = data.readRange.bind(data);
  let [reading, most, isPreparing] = [0, 0, false];
  data.readRange = async (...range) => {
    reading++;
    if (isPreparing) most = Math.max(most, reading);
    await settle();
    reading--;
    return readRange(...range);
  };
  const runner = new StepRunner(storage, { BLOBFIT_SHARD_MB: '0.001' });
  const { summary } = await driveRun(storage, await queueRun(storage, 'churn'), (call) => {
    isPreparing = call.name === 'prepare';
    return runner.run(call);
  });
  expect(summary.shards).toBeGreaterThan(6);
  expect(most).toBe(3);
});

test('every step with a share of its own exists', () => {
  expect(Object.keys(SHARES).filter((name) => !stepShownFor(name))).toEqual([]);
});

test("a step's memory follows the instance's size, unless it is set", () => {
  const megabytes = (settings) => sizingFrom(settings).memoryBytes / 2 ** 20;
  expect(megabytes({})).toBe(400);
  expect(megabytes({ BLOBFIT_INSTANCE_MB: '4096' })).toBe(800);
  expect(megabytes({ BLOBFIT_INSTANCE_MB: '4096', BLOBFIT_MEMORY_MB: '300' })).toBe(300);
});
