import type { StepContext } from '../engine/flow/context.ts';
import { resume } from '../engine/flow/resumable.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { LearnerState } from '../learners/learner.ts';
import { compileScorer } from '../learners/registry.ts';
import type { RoundPlan } from '../ml/round-plan.ts';
import { heldBytes } from '../ml/shards.ts';
import type { Tuning } from '../ml/training.ts';
import { chooseCandidate, chosenParams } from '../ml/tuning/choose.ts';
import type { CrossValidation, Trial } from '../ml/tuning/cross-validation.ts';
import { planSubsample } from '../ml/tuning/subsample.ts';
import type { TrialResult } from '../ml/tuning/trial.ts';
import { loadTrial, trialRef } from '../ml/tuning/trial.ts';
import { taskOf } from '../tasks/registry.ts';
import type { FitRequest } from './fit-request.ts';
import { loadFit } from './fit-steps.ts';
import type { TuningRequest } from './tuning-flow.ts';

export const tuningRef = (key: string): Ref<Tuning> => `${key}.tuning`;

async function loadValidation(request: TuningRequest, context: StepContext): Promise<CrossValidation> {
  const { tune, subsample, learner } = request;
  const { fit, trainer } = await loadFit(request, context);
  const task = taskOf(fit.target);
  return {
    ...{ fit, trainer, tune, subsample },
    score: (state, rows) =>
      compileScorer({ type: learner.type, state: state as LearnerState })(rows.features, rows.baseMargins),
    criterion: (await task.training()).criterion(tune.metric ?? task.loss, tune.taskOptions, fit.target),
  };
}

export async function planTuning(
  request: TuningRequest,
  context: StepContext,
): Promise<{ paths: number; plan?: RoundPlan }> {
  const { fit, trainer, tune } = await loadValidation(request, context);
  const paths = trainer.paths(fit, tune.grid);
  for (const tuned of paths.flat()) trainer.check?.({ ...fit, params: { ...fit.params, ...tuned } }, tune);
  // A trial holds the examples, and beside them whatever form the trainer makes of them.
  const examplesShare = 1 / (1 + (trainer.heldBytes?.(fit) ?? 0) / heldBytes(fit.examples));
  const sizing = { ...context.sizing, memoryBytes: examplesShare * context.sizing.memoryBytes };
  return {
    paths: paths.length,
    plan: planSubsample(fit.examples, tune, sizing, request.sampleRows),
  };
}

export function runTrial(
  trial: TuningRequest & Trial,
  context: StepContext,
): Promise<Ref<TrialResult> | null> {
  return resume(trialRef(trial.key, trial), context, async () =>
    loadTrial(await loadValidation(trial, context), trial, context),
  );
}

export async function chooseParams(
  request: TuningRequest,
  context: StepContext,
): Promise<Pick<FitRequest, 'learner' | 'tuning'>> {
  const { key, learner, subsample } = request;
  const tuning = await chooseCandidate(await loadValidation(request, context), context.work);
  if (subsample) await context.work.delete(subsample.examples);
  return {
    learner: { ...learner, params: { ...learner.params, ...chosenParams(tuning) } },
    tuning: await context.work.put(tuningRef(key), tuning),
  };
}
