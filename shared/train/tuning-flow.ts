import {
  call,
  callEach,
  defineFlow,
  defineStep,
  type Flow,
  type Operation,
  restartWith,
  type SubFlow,
} from '../engine/flow/flow.ts';
import { definePass, FAN_OUT } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { TuneOptions } from '../learners/logistic-regression/params.ts';
import type { Examples } from '../ml/examples.ts';
import type { Fit } from '../ml/training.ts';
import { penaltyPaths } from '../ml/tuning/grid.ts';

export interface Validation extends Fit {
  tune: TuneOptions;
  /** Stands in for the training rows, with about this many. */
  sample?: { examples: Ref<Examples>; rows: number };
}

/** One penalty path fitted without one fold. */
export interface Trial extends Validation {
  path: number;
  fold: number;
}

/** Trials `from..to`, numbered path by path. */
type Trials = Validation & { from: number; to: number };

const planStep = defineStep(
  'learn.tune.plan',
  async () => (await import('../ml/tuning/subsample.ts')).planSubsample,
);
const samplePass = definePass(
  'learn.tune.sample',
  async () => (await import('../ml/tuning/subsample.ts')).sampling,
  {
    isHeavy: true,
  },
);
const trialStep = defineStep(
  'learn.tune.trial',
  async () => (await import('../ml/tuning/trial.ts')).trialStep,
);
const chooseStep = defineStep(
  'learn.tune.choose',
  async () => (await import('../ml/tuning/choose.ts')).chooseStep,
);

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

export function* tuneParams(request: Validation): Flow<Pick<Fit, 'params' | 'tuning'>> {
  const validation = { ...request };
  const plan = yield* call(planStep, request);
  if (plan) {
    const examples = yield* samplePass.over(plan.groups, { examples: request.examples, plan }, request.key);
    validation.sample = { examples, rows: plan.sampleRows };
  }
  yield* call(runTrials, { ...validation, from: 0, to: penaltyPaths(request).length * request.tune.folds });
  return yield* call(chooseStep, validation);
}
