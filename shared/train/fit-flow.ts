import { digest } from '../engine/flow/digest.ts';
import { call, defineFlow, defineStep, type Flow, type Operation, restartWith } from '../engine/flow/flow.ts';
import { definePass } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import { checkRequest } from '../learners/logistic-regression/check.ts';
import type { RoundPlan } from '../ml/round-plan.ts';
import type { Fit, Training, TrainingRequest } from '../ml/training.ts';
import { tuneParams, operations as tuningOperations } from './tuning-flow.ts';

const ROUNDS_PER_HISTORY = 16;

/** `training` is null where the step ran out of time, and `plan` comes where the features don't fit. */
export type FitOutcome = { training: Ref<Training> | null } | { plan: RoundPlan };

export interface Round extends Fit {
  plan: RoundPlan;
  /** From 1. */
  round: number;
}

const fitStep = defineStep('learn.fit', async () => (await import('../ml/linear/fit.ts')).fitStep);
const surveyPass = definePass(
  'learn.survey',
  async () => (await import('../ml/linear/rounds.ts')).surveying,
  {
    isHeavy: true,
  },
);
const sumPass = definePass('learn.sum', async () => (await import('../ml/linear/rounds.ts')).summing, {
  isHeavy: true,
});
const advanceStep = defineStep(
  'learn.advance',
  async () => (await import('../ml/linear/rounds.ts')).advanceStep,
);

const spread = () => import('../ml/linear/parts.ts');
/** Called only from within `fitStep`. */
export const PART_STEPS = {
  stats: defineStep('learn.part.survey', async () => (await spread()).statsOfPart),
  localize: defineStep('learn.part.localize', async () => (await spread()).localizePart),
  sum: defineStep('learn.part.sum', async () => (await spread()).sumPart),
};

const keepFitting = defineFlow('learn.resume', function* (fit: Fit): Flow<Ref<Training>> {
  const outcome = yield* call(fitStep, fit);
  if ('plan' in outcome) return yield* call(fitInRounds, { ...fit, plan: outcome.plan, round: 1 });
  return outcome.training ?? (yield* restartWith(fit));
});

const fitInRounds = defineFlow('learn.rounds', function* (first: Round): Flow<Ref<Training>> {
  for (let round = first.round; round < first.round + ROUNDS_PER_HISTORY; round++) {
    const input = { ...first, round };
    const pass = round === 1 ? surveyPass : sumPass;
    const summary = yield* pass.over(input.plan.groups, input, `${input.key}/${round}`);
    const training = yield* call(advanceStep, { ...input, summary });
    if (training) return training;
  }
  return yield* restartWith({ ...first, round: first.round + ROUNDS_PER_HISTORY });
});

export const operations: Operation[] = [
  fitStep,
  keepFitting,
  fitInRounds,
  advanceStep,
  ...surveyPass.operations,
  ...sumPass.operations,
  ...Object.values(PART_STEPS),
  ...tuningOperations,
];

export function* trainClassifier(request: TrainingRequest): Flow<Ref<Training>> {
  checkRequest(request);
  const { tune, ...untuned } = { ...request, key: `learn/${digest(request)}` };
  const fit: Fit = tune ? { ...untuned, ...(yield* tuneParams({ ...untuned, tune })) } : untuned;
  const outcome = yield* call(fitStep, fit);
  if ('plan' in outcome) return yield* call(fitInRounds, { ...fit, plan: outcome.plan, round: 1 });
  return outcome.training ?? (yield* call(keepFitting, fit));
}
