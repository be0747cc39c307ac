// The Durable Functions driver of flows: a flow is an orchestration and a step is an activity.
import type * as df from 'durable-functions';
import { createOrchestrator } from 'durable-functions/lib/src/util/testingUtils.js';
import { keptCrashing } from '../shared/app/runs/crashes.ts';
import { APP_OPERATIONS } from '../shared/app/runs/operations.ts';
import { BATCH, inBatches } from '../shared/engine/flow/batch.ts';
import type { Call, Outcome } from '../shared/engine/flow/flow.ts';
import { INTERNAL_FAILURE, toFailure } from '../shared/errors.ts';
import {
  ACTIVITY,
  type ActivityMessage,
  type Message,
  ORCHESTRATOR,
  type Packed,
  pack,
  VERSION,
} from './messages.ts';

/** The pauses between the attempts at a step: two minutes in all. */
const RETRY_SECONDS = [1, 2, 4, 8, 16, 32, 64];

type Orchestration<Result> = Generator<df.Task, Result, unknown>;
type RunPart = Pick<Message, 'run' | 'resumes'>;

/** A sub-orchestration has failed, though flows return their failures. Only resuming the run mends that. */
class SubFlowDied extends Error {}

export const orchestrate = createOrchestrator(runFlow);

function* runFlow({ df: durable }: df.OrchestrationContext): Orchestration<Packed | undefined> {
  const { name, json, ...part } = durable.getInput<Message>();
  try {
    const flow = inBatches(APP_OPERATIONS.flow(name).run(JSON.parse(json)));
    let next = flow.next([]);
    while (!next.done) {
      const request = next.value;
      if (request.kind === 'restart') {
        durable.continueAsNew({ ...part, name, ...pack(request.input) });
        return undefined;
      }
      if (request.kind === 'sleep') yield timer(durable, request.milliseconds);
      next = flow.next(request.kind === 'calls' ? yield* callWithRetries(durable, part, request.calls) : []);
    }
    return pack({ value: next.value ?? null });
  } catch (error) {
    if (error instanceof SubFlowDied) throw error;
    return pack({ failure: toFailure(error) });
  }
}

/**
 * Durable's own retries can't tell a user's fault from a passing one, and inside a Task.all whose failure is
 * caught their timers put the library and the extension out of step. So failures come back as values.
 */
function* callWithRetries(
  durable: df.DurableOrchestrationContext,
  part: RunPart,
  calls: Call[],
): Orchestration<Outcome[]> {
  const outcomes = new Map<Call, Outcome>();
  let pending = calls;
  for (let attempt = 0; ; attempt++) {
    const results = yield* callOnce(durable, part, pending, attempt > 0);
    for (const [index, call] of pending.entries())
      outcomes.set(call, results[index] ?? { failure: keptCrashing(part.run, call.name) });
    // A sub-flow has already retried its own steps, and a batch is tried only once.
    pending = pending.filter(
      ({ kind, name }, index) => kind === 'step' && name !== BATCH && mayPass(results[index]),
    );
    if (pending.length === 0 || attempt === RETRY_SECONDS.length) return [...outcomes.values()];
    yield timer(durable, RETRY_SECONDS[attempt] * 1000);
  }
}

/** A step whose worker crashed or timed out has no outcome. */
function* callOnce(
  durable: df.DurableOrchestrationContext,
  part: RunPart,
  calls: Call[],
  isRetry: boolean,
): Orchestration<(Outcome | undefined)[]> {
  const activity = { version: VERSION, calledAt: durable.currentUtcDateTime.getTime(), isRetry };
  const tasks = calls.map(({ kind, name, input }) => {
    const message: Message = { ...part, name, ...pack(input) };
    return kind === 'step'
      ? durable.callActivity(ACTIVITY, { ...message, ...activity } satisfies ActivityMessage)
      : durable.callSubOrchestrator(ORCHESTRATOR, message, undefined, durable.version);
  });
  try {
    return ((yield durable.Task.all(tasks)) as Packed[]).map(({ json }) => JSON.parse(json));
  } catch {
    // Task.all throws at the first failure. Yielding a task again gives its own result, and schedules nothing.
    const outcomes: (Outcome | undefined)[] = [];
    for (const [index, task] of tasks.entries()) {
      try {
        outcomes.push(JSON.parse(((yield task) as Packed).json));
      } catch (error) {
        if (calls[index].kind === 'flow') throw new SubFlowDied(toFailure(error).message);
        outcomes.push(undefined);
      }
    }
    return outcomes;
  }
}

function mayPass(outcome: Outcome | undefined): boolean {
  return !outcome || ('failure' in outcome && outcome.failure.code === INTERNAL_FAILURE);
}

function timer(durable: df.DurableOrchestrationContext, milliseconds: number): df.Task {
  return durable.createTimer(new Date(durable.currentUtcDateTime.getTime() + milliseconds));
}
