// Cross-validation as steps: one for each path and fold.

import type { Flow, Operation, SubFlow } from '../engine/flow/flow.ts';
import { call, callEach, defineFlow, defineStep, restartWith } from '../engine/flow/flow.ts';
import { definePass, FAN_OUT } from '../engine/flow/pass.ts';
import type { TuneOptions } from '../ml/training.ts';
import type { Subsample } from '../ml/tuning/cross-validation.ts';
import type { FitRequest } from './fit-request.ts';

export interface TuningRequest extends FitRequest {
  tune: TuneOptions;
  /** Asks for a subsample of this size, whether or not these examples need one. */
  sampleRows?: number;
  subsample?: Subsample;
}

/** Trials `from..to`, numbered path by path. */
type Trials = TuningRequest & { from: number; to: number };

const steps = () => import('./tuning-steps.ts');
const planStep = defineStep('learn.tune.plan', async () => (await steps()).planTuning);
export const samplePass = definePass(
  'learn.tune.sample',
  async () => (await import('../ml/tuning/subsample.ts')).sampling,
  { isHeavy: true },
);
const trialStep = defineStep('learn.tune.trial', async () => (await steps()).runTrial);
const chooseStep = defineStep('learn.tune.choose', async () => (await steps()).chooseParams);

const runTrials: SubFlow<Trials, null> = defineFlow(
  'learn.tune.trials',
  function* (trials: Trials): Flow<null> {
    const { from, to, ...validation } = trials;
    if (to - from > FAN_OUT) {
      const width = Math.max(FAN_OUT, Math.ceil((to - from) / FAN_OUT));
      const starts = Array.from({ length: Math.ceil((to - from) / width) }, (_, part) => from + part * width);
      yield* callEach(
        runTrials,
        starts.map((start) => ({ ...trials, from: start, to: Math.min(start + width, to) })),
      );
      return null;
    }
    const { folds } = trials.tune;
    const numbers = Array.from({ length: to - from }, (_, i) => from + i);
    const inputs = numbers.map((i) => ({ ...validation, path: Math.floor(i / folds), fold: i % folds }));
    // A trial that has finished answers at once when it is called again.
    const results = yield* callEach(trialStep, inputs);
    return results.includes(null) ? yield* restartWith(trials) : null;
  },
);

export const operations: Operation[] = [planStep, trialStep, chooseStep, runTrials, ...samplePass.operations];

export function* tuneParams(request: TuningRequest): Flow<Pick<FitRequest, 'learner' | 'tuning'>> {
  const validation = { ...request };
  const { paths, plan } = yield* call(planStep, request);
  if (plan) {
    const examples = yield* samplePass.over(plan.groups, { examples: request.examples, plan }, request.key);
    validation.subsample = { examples, rows: plan.sampleRows };
  }
  yield* call(runTrials, { ...validation, from: 0, to: paths * request.tune.folds });
  return yield* call(chooseStep, validation);
}
