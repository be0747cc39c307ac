// Fits a learner that has members: its base learner, then a step for each candidate and fold, then the choice.

import { digest } from '../engine/flow/digest.ts';
import type { Flow, Operation, SubFlow } from '../engine/flow/flow.ts';
import { call, callEach, defineFlow, defineStep, restartWith } from '../engine/flow/flow.ts';
import { FAN_OUT } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { AnyTraining } from '../learners/learner.ts';
import { baseOf } from '../learners/registry.ts';
import type { ExampleSet, Examples } from '../ml/examples.ts';
import type { MemberSets } from '../ml/selector.ts';
import type { TuneOptions } from '../ml/training.ts';
import { trainLearner } from './fit-flow.ts';
import type { FitRequest, TrainingRequest } from './fit-request.ts';
import type { Design } from './fit-stages.ts';
import { samplePass } from './tuning-flow.ts';

export interface Members {
  sets: MemberSets;
  /** The base learner's side of the test rows. */
  baseTest?: ExampleSet;
  /** The pipeline's, also where tuning is over. */
  tune?: TuneOptions;
}

export interface SelectionRequest extends FitRequest, Omit<Members, 'baseTest'> {
  design: Ref<Design>;
  base: Ref<AnyTraining>;
  sample?: Ref<Examples>;
}

/** A trained learner, with the design and the examples that go with it. */
export interface Trained {
  design: Ref<Design>;
  request: TrainingRequest;
  test?: ExampleSet;
  training: Ref<AnyTraining>;
}

/** `design` comes where the base learner is the model. */
export type SelectionOutcome =
  { training: Ref<AnyTraining>; design?: Ref<Design> } | { refit: TrainingRequest };

const steps = () => import('./selection-steps.ts');
const planStep = defineStep('learn.select.plan', async () => (await steps()).planSelection);
const trialStep = defineStep('learn.select.trial', async () => (await steps()).runTrial);
const chooseStep = defineStep('learn.select.choose', async () => (await steps()).choose);
const combineStep = defineStep('learn.select.combine', async () => (await steps()).combine);

/** The waves that are left, which begin at trial `from`. */
type Waves = SelectionRequest & { from: number; waves: number[] };

const runTrials: SubFlow<Waves, null> = defineFlow('learn.select.trials', function* (input: Waves) {
  const { from, waves, ...request } = input;
  const length = Math.min(waves[0], FAN_OUT);
  const trials = Array.from({ length }, (_, i) => ({ ...request, trial: from + i }));
  // A trial that has finished answers at once when it is called again.
  if ((yield* callEach(trialStep, trials)).includes(null)) return yield* restartWith(input);
  const left = [waves[0] - length, ...waves.slice(1)].filter((size) => size > 0);
  return left.length > 0 ? yield* restartWith({ ...input, from: from + length, waves: left }) : null;
});

export const operations: Operation[] = [planStep, trialStep, chooseStep, combineStep, runTrials];

export function* selectModel(
  whole: Omit<Trained, 'training'>,
  { baseTest, ...members }: Members,
): Flow<Trained> {
  const { design, request } = whole;
  const alone = { ...request, examples: members.sets.base, learner: baseOf(request.learner) };
  const key = `learn/${digest([request, members])}`;
  const selection: SelectionRequest = {
    ...request,
    ...members,
    key,
    design,
    base: yield* trainLearner(alone),
  };

  const { waves, sampling } = yield* call(planStep, selection);
  if (sampling)
    selection.sample = yield* samplePass.over(
      sampling.groups,
      { examples: request.examples, plan: sampling },
      key,
    );
  if (waves.length > 0) yield* call(runTrials, { ...selection, from: 0, waves });

  const outcome = yield* call(chooseStep, selection);
  if ('refit' in outcome) {
    const refitted = yield* trainLearner(outcome.refit);
    return { ...whole, training: yield* call(combineStep, { ...selection, refitted }) };
  }
  const { training } = outcome;
  return outcome.design
    ? { design: outcome.design, request: alone, test: baseTest, training }
    : { ...whole, training };
}
