import fc from 'fast-check';
import { expect, test } from 'vitest';
import { APP_OPERATIONS } from '../../../shared/app/runs/operations.ts';
import { StepRunner } from '../../../shared/app/runs/run-step.ts';
import { BATCH, inBatches, runBatch } from '../../../shared/engine/flow/batch.ts';
import { drive, OperationRegistry } from '../../../shared/engine/flow/drive.ts';
import { call, callAsBatch, callEach, defineFlow } from '../../../shared/engine/flow/flow.ts';
import { fromFailure, toFailure, UserError } from '../../../shared/errors.ts';
import { churnInputs, megabytes } from '../../faults/inputs.ts';
import {
  driveRun,
  faultFree,
  learnt,
  memoryStorage,
  putInputs,
  queueRun,
  storedModel,
} from '../../support/in-process.ts';

const AMPLE_MILLISECONDS = 600_000;
const square = { kind: 'step', name: 'square' };
const internal = { failure: toFailure(new Error('Storage is out of reach')) };

/** Drives a flow as the Durable driver does. `runStep` gives an outcome, and is told whether it runs in a batch. */
function driveInBatches(flow, operations, runStep, milliseconds = AMPLE_MILLISECONDS) {
  const registry = new OperationRegistry(operations);
  const batched = defineFlow('test', () => inBatches(flow));
  return drive(batched, null, registry, async (name, input) => {
    if (name === BATCH) return runBatch(input, registry, (_, inner) => runStep(inner, true), milliseconds);
    const outcome = await runStep(input, false);
    if ('failure' in outcome) throw fromFailure(outcome.failure);
    return outcome.value;
  });
}

test('outcomes keep their order, and only what a batch left unfinished is called again', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.boolean(), { minLength: 1, maxLength: 32 }),
      fc.integer({ min: 1, max: 5 }),
      async (fails, size) => {
        const numbers = [...fails.keys()];
        const singly = [];
        const squares = await driveInBatches(callEach(square, numbers, size), [], async (n, isInBatch) => {
          if (!isInBatch) singly.push(n);
          return isInBatch && fails[n] ? internal : { value: n * n };
        });
        expect(squares).toEqual(numbers.map((n) => n * n));
        expect(singly).toEqual(numbers.filter((n) => fails.slice(n - (n % size), n + 1).includes(true)));
      },
    ),
    { seed: 14 },
  ));

test("a user's fault is the batch's outcome, and is not tried again", async () => {
  const fault = new UserError('bad-value', 'Three is bad', { line: 7 });
  const singly = [];
  const flow = driveInBatches(callEach(square, [1, 2, 3, 4], 2), [], async (n, isInBatch) => {
    if (!isInBatch) singly.push(n);
    return n === 3 ? { failure: toFailure(fault) } : { value: n * n };
  });
  await expect(flow).rejects.toMatchObject({ code: 'bad-value', location: { line: 7 } });
  expect(singly).toEqual([]);
});

const guarded = defineFlow('guarded', function* () {
  try {
    return (yield* callEach(square, [1, 2, 3])).join();
  } catch {
    return yield* call(square, 'gave up');
  }
});

test('a sub-flow never hears of a passing failure in its batch', async () => {
  const seen = [];
  const result = await driveInBatches(callAsBatch(guarded, null), [guarded], async (n, isInBatch) => {
    seen.push(n);
    return isInBatch && n === 2 ? internal : { value: n * n };
  });
  expect([result, seen]).toEqual(['1,4,9', [1, 2, 1, 2, 3]]);
});

test('a batch whose time is up starts no step', async () => {
  const where = async (_, isInBatch) => ({ value: isInBatch });
  expect(await driveInBatches(callAsBatch(guarded, null), [guarded], where, -1)).toBe('false,false,false');
});

test("a batch's steps never overlap", async () => {
  let running = 0;
  const result = await driveInBatches(callAsBatch(guarded, null), [guarded], async () => {
    const value = ++running;
    await new Promise((resolve) => setImmediate(resolve));
    running--;
    return { value };
  });
  expect(result).toBe('1,1,1');
});

test.each([
  ['tuned', { ...churnInputs(2, { rows: 60 }), pipeline: 'label: churned' }, {}],
  ['in rounds', churnInputs(2, { rows: 60 }), { BLOBFIT_MEMORY_MB: megabytes(3000) }],
])(
  'a small job, %s, gives the same model after whichever step its batch stops',
  async (_, inputs, settings) => {
    const expected = await faultFree(inputs, settings);
    const operations = {
      flow: (name) => ({ run: (input) => inBatches(APP_OPERATIONS.flow(name).run(input)) }),
    };
    let last = 0;
    for (let hasStopped = true; hasStopped; last++) {
      const storage = memoryStorage();
      await putInputs(storage, 'churn', inputs);
      const runner = new StepRunner(storage, settings);
      const run = await queueRun(storage, 'churn');
      let steps = 0;
      // The step does its work, and its outcome is lost.
      async function runInBatch(name, input) {
        const outcome = await runner.run({ run, name, input });
        return steps++ === last ? internal : outcome;
      }
      const runStep = async (step) =>
        step.name === BATCH
          ? { value: await runBatch(step.input, APP_OPERATIONS, runInBatch, AMPLE_MILLISECONDS) }
          : runner.run(step);
      expect(await driveRun(storage, run, runStep, operations)).toMatchObject({
        status: 'succeeded',
        version: 1,
      });
      expect(learnt(await storedModel(storage, 'churn'))).toEqual(expected);
      hasStopped = steps > last;
    }
    expect(last).toBeGreaterThan(20);
  },
);
