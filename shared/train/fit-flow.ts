// Fits any learner: tuned if the pipeline says so, and then in memory or in rounds.

import { digest } from '../engine/flow/digest.ts';
import type { Flow, Operation } from '../engine/flow/flow.ts';
import { call, defineFlow, defineStep, restartWith } from '../engine/flow/flow.ts';
import { defineRounds } from '../engine/flow/rounds.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import { keepLoaded } from '../keep-loaded.ts';
import type { AnyTraining } from '../learners/learner.ts';
import type { RoundPlan } from '../ml/round-plan.ts';
import type { FitRequest, TrainingRequest } from './fit-request.ts';
import { tuneParams, operations as tuningOperations } from './tuning-flow.ts';

/** `training` is null where the step ran out of time, and `plan` comes where the features don't fit. */
export type FitOutcome = { training: Ref<AnyTraining> | null } | { plan: RoundPlan };

const steps = keepLoaded(() => import('./fit-steps.ts'));
const fitStep = defineStep('learn.fit', async () => (await steps()).fitStep);
/** Called only from within `fitStep`. */
export const partOperation = defineStep('learn.part', async () => (await steps()).partStep);
const rounds = defineRounds<FitRequest & { plan: RoundPlan }, AnyTraining>('learn', async (round, context) =>
  (await steps()).roundWork(round, context),
);

const keepFitting = defineFlow('learn.resume', function* (request: FitRequest): Flow<Ref<AnyTraining>> {
  return (yield* fitOnce(request)) ?? (yield* restartWith(request));
});

export const operations: Operation[] = [
  fitStep,
  partOperation,
  keepFitting,
  ...rounds.operations,
  ...tuningOperations,
];

export function* trainLearner(request: TrainingRequest): Flow<Ref<AnyTraining>> {
  const { tune, ...untuned } = { ...request, key: `learn/${digest(request)}` };
  const fit: FitRequest = tune ? { ...untuned, ...(yield* tuneParams({ ...untuned, tune })) } : untuned;
  return (yield* fitOnce(fit)) ?? (yield* call(keepFitting, fit));
}

function* fitOnce(request: FitRequest): Flow<Ref<AnyTraining> | null> {
  const outcome = yield* call(fitStep, request);
  if ('training' in outcome) return outcome.training;
  return yield* rounds.run({ ...request, plan: outcome.plan }, request.key, outcome.plan.groups);
}
