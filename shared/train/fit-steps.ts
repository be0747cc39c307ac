import type { StepContext } from '../engine/flow/context.ts';
import { resume } from '../engine/flow/resumable.ts';
import type { Round, RoundWork } from '../engine/flow/rounds.ts';
import type { AnyTraining, CommonParams, LearnerState } from '../learners/learner.ts';
import { trainerOf } from '../learners/registry.ts';
import type { RoundPlan } from '../ml/round-plan.ts';
import { planRounds } from '../ml/round-plan.ts';
import { heldBytes } from '../ml/shards.ts';
import type { FitContext } from '../ml/trainer.ts';
import type { Fit, Fitted } from '../ml/training.ts';
import type { Target } from '../tasks/prediction.ts';
import type { FitOutcome } from './fit-flow.ts';
import { partOperation } from './fit-flow.ts';
import type { FitRequest } from './fit-request.ts';

export async function loadFit({ key, examples, learner, target }: FitRequest, { work }: StepContext) {
  const fit: Fit<CommonParams, Target> = {
    key,
    examples,
    params: learner.params,
    target: await work.get(target),
  };
  return { fit, trainer: await trainerOf(learner.type) };
}

export async function fitStep(request: FitRequest, context: StepContext): Promise<FitOutcome> {
  const { fit, trainer } = await loadFit(request, context);
  trainer.check?.(fit);
  const held = trainer.heldBytes?.(fit) ?? heldBytes(fit.examples);
  if (held > context.sizing.memoryBytes) {
    const plan = planRounds(fit.examples, context.sizing, undefined, held);
    if (trainer.inRounds(fit, plan, fitContext(request, context))) return { plan };
  }
  const training = await resume(request.key, context, async () => {
    const [job, complete] = await Promise.all([
      trainer.inMemory(fit, fitContext(request, context)),
      completer(request, context),
    ]);
    return {
      ...job,
      result(state: unknown) {
        const fitted = job.result(state);
        return fitted && complete(fitted, 0);
      },
    };
  });
  return { training };
}

function fitContext({ learner }: FitRequest, context: StepContext): FitContext {
  return {
    ...context,
    spread(part, inputs) {
      const calls = inputs.map((input) => ({ learner: learner.type, part, input }));
      return context.onThreads?.(partOperation, calls) ?? Promise.all(calls.map(partStep));
    },
  };
}

export async function partStep({
  learner,
  part,
  input,
}: {
  learner: string;
  part: string;
  input: unknown;
}): Promise<unknown> {
  const { parts = {} } = await trainerOf(learner);
  return parts[part](input as never);
}

export async function roundWork(
  { input, round }: Round<FitRequest & { plan: RoundPlan }>,
  context: StepContext,
): Promise<RoundWork<unknown, unknown, unknown, AnyTraining>> {
  const { fit, trainer } = await loadFit(input, context);
  const work = trainer.inRounds(fit, input.plan, fitContext(input, context));
  if (!work) throw new Error(`${input.learner.type} can't be fitted in rounds`);
  return {
    ...work,
    async advance(state, summary) {
      const next = await work.advance(state, summary);
      return 'result' in next ? { result: (await completer(input, context))(next.result, round) } : next;
    },
  };
}

/** Adds what the trainer doesn't know. */
async function completer({ learner, tuning: ref }: FitRequest, { work }: StepContext) {
  const tuning = ref ? await work.get(ref) : undefined;
  return (fitted: Fitted<LearnerState>, rounds: number): AnyTraining => ({
    ...fitted,
    rounds,
    params: learner.params,
    tuning,
  });
}
