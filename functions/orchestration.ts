// The Durable Functions driver of flows: a flow is an orchestration and a step is an activity.
import type * as df from 'durable-functions';
import { createOrchestrator } from 'durable-functions/lib/src/util/testingUtils.js';
import { INTERNAL_FAILURE, toFailure } from '../shared/errors.ts';
import { BATCH, inBatches } from '../shared/flow/batch.ts';
import type { Call, Outcome } from '../shared/flow/flow.ts';
import { APP_TASKS } from '../shared/runs/tasks.ts';
import { ACTIVITY, type Message, ORCHESTRATOR, type Packed, pack } from './messages.ts';

/** The pauses between the attempts at a step. */
const RETRY_SECONDS = [1, 2, 4, 8, 16, 32];

type Orchestration<Result> = Generator<df.Task, Result, Packed[]>;

export const orchestrate = createOrchestrator(runFlow);

function* runFlow({ df: durable }: df.OrchestrationContext): Orchestration<Packed | undefined> {
  const { run, name, json } = durable.getInput<Message>();
  try {
    const flow = inBatches(APP_TASKS.flow(name).run(JSON.parse(json)));
    let next = flow.next([]);
    while (!next.done) {
      const request = next.value;
      if (request.kind === 'restart') {
        durable.continueAsNew({ run, name, ...pack(request.input) });
        return undefined;
      }
      if (request.kind === 'sleep') yield timer(durable, request.milliseconds);
      next = flow.next(request.kind === 'calls' ? yield* callWithRetries(durable, run, request.calls) : []);
    }
    return pack({ value: next.value ?? null });
  } catch (error) {
    return pack({ failure: toFailure(error) });
  }
}

/**
 * Durable's own retries can't tell a user's fault from a passing one, and inside a Task.all whose failure is
 * caught their timers put the library and the extension out of step. So failures come back as values.
 */
function* callWithRetries(
  durable: df.DurableOrchestrationContext,
  run: string,
  calls: Call[],
): Orchestration<Outcome[]> {
  const outcomes = new Map<Call, Outcome>();
  let pending = calls;
  for (let attempt = 0; ; attempt++) {
    const results = yield* callOnce(durable, run, pending);
    for (const [index, call] of pending.entries()) outcomes.set(call, results[index]);
    // A sub-flow has already retried its own steps, and a batch is tried only once.
    pending = pending.filter(
      ({ kind, name }, index) => kind === 'step' && name !== BATCH && isInternalFailure(results[index]),
    );
    if (pending.length === 0 || attempt === RETRY_SECONDS.length) return [...outcomes.values()];
    yield timer(durable, RETRY_SECONDS[attempt] * 1000);
  }
}

function* callOnce(
  durable: df.DurableOrchestrationContext,
  run: string,
  calls: Call[],
): Orchestration<Outcome[]> {
  const tasks = calls.map(({ kind, name, input }) => {
    const message: Message = { run, name, ...pack(input) };
    return kind === 'step'
      ? durable.callActivity(ACTIVITY, message)
      : durable.callSubOrchestrator(ORCHESTRATOR, message, undefined, durable.version);
  });
  try {
    return (yield durable.Task.all(tasks)).map(({ json }) => JSON.parse(json));
  } catch (error) {
    // A worker crashed or timed out.
    return calls.map(() => ({ failure: toFailure(error) }));
  }
}

function isInternalFailure(outcome: Outcome): boolean {
  return 'failure' in outcome && outcome.failure.code === INTERNAL_FAILURE;
}

function timer(durable: df.DurableOrchestrationContext, milliseconds: number): df.Task {
  return durable.createTimer(new Date(durable.currentUtcDateTime.getTime() + milliseconds));
}
