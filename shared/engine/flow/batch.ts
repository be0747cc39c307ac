// An activity costs two queue messages, which can take longer than a small step does. So the Durable driver runs
// light calls as batches, each in one activity. A batch is tried once: what it leaves unfinished, because a step
// failed, its worker died or its time ran out, is then called in the ordinary way.
import { inTurn } from '../../concurrently.ts';
import { fromFailure, INTERNAL_FAILURE } from '../../errors.ts';
import { type OperationRegistry, settle } from './drive.ts';
import type { Call, Flow, Outcome } from './flow.ts';

/** The name of the activity's step. Its input is a list of calls. */
export const BATCH = 'batch';
/** A sub-flow that runs out of time begins again, so a batch gets longer than a step, but far less than a function. */
const STEP_TIMES_IN_BATCH = 5;
const MOST_MILLISECONDS = 600_000;

/** The same flow, with its light calls in batches. */
export function* inBatches<Result>(flow: Flow<Result>): Flow<Result> {
  let next = flow.next([]);
  while (!next.done) {
    const request = next.value;
    const outcomes =
      request.kind === 'calls' && request.batchSize
        ? yield* callInBatches(request.calls, request.batchSize)
        : yield request;
    next = flow.next(outcomes);
  }
  return next.value;
}

function* callInBatches(calls: Call[], size: number): Flow<Outcome[]> {
  const batches = Array.from({ length: Math.ceil(calls.length / size) }, (_, index) =>
    calls.slice(index * size, (index + 1) * size),
  );
  const results = yield {
    kind: 'calls',
    calls: batches.map((input) => ({ kind: 'step', name: BATCH, input })),
  };
  const finished = results.flatMap((result, index) => {
    const outcomes = 'value' in result ? (result.value as Outcome[]) : [];
    return batches[index].map((_, place) => outcomes.at(place));
  });
  const rest = calls.filter((_, index) => !finished[index]);
  const later = (rest.length > 0 ? yield { kind: 'calls', calls: rest } : []).values();
  return finished.map((outcome) => outcome ?? (later.next().value as Outcome));
}

/**
 * Runs the calls' steps one at a time, and so needs no more memory than one of them. Gives the outcomes of the
 * calls that ended before a step failed for no fault of the user's, or before the time was up.
 */
export async function runBatch(
  calls: readonly Call[],
  operations: OperationRegistry,
  runStep: (name: string, input: unknown) => Promise<Outcome>,
  stepMilliseconds: number,
): Promise<Outcome[]> {
  const deadline = performance.now() + Math.min(STEP_TIMES_IN_BATCH * stepMilliseconds, MOST_MILLISECONDS);
  const stop = new AbortController();
  const runInTurn = (name: string, input: unknown) =>
    inTurn(stop, async () => {
      if (performance.now() > deadline) stop.abort();
      stop.signal.throwIfAborted();
      const outcome = await runStep(name, input);
      if ('value' in outcome) return outcome.value;
      if (outcome.failure.code === INTERNAL_FAILURE) stop.abort();
      throw fromFailure(outcome.failure);
    });

  const outcomes: Outcome[] = [];
  for (const call of calls) {
    const outcome = await settle(call, operations, runInTurn, stop.signal);
    if (stop.signal.aborted) break;
    outcomes.push(outcome);
  }
  return outcomes;
}
