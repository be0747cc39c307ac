import { UserError } from '../errors.ts';
import type { FeatureRows } from '../ml/examples.ts';
import type { Scores } from '../tasks/prediction.ts';
import type { FittedLearner, Learner } from './learner.ts';
import { logisticRegression } from './logistic-regression/learner.ts';

/** By Spark's name, which a pipeline's `stages` and a stored model use. */
export const LEARNERS: Record<string, Learner> = {
  LogisticRegression: logisticRegression,
};

export const isLearner = (type: string) => Object.hasOwn(LEARNERS, type);

/** The one that a pipeline without stages gets. */
export function defaultLearner(task: string): string {
  const [type] =
    Object.entries(LEARNERS).find(([, learner]) => learner.task === task && learner.automatic) ?? [];
  if (!type) throw new Error(`The task ${task} has no default learner`);
  return type;
}

/** Checks the width of the vectors, which every scorer counts on. */
export function compileScorer({ type, state }: FittedLearner): (features: FeatureRows) => Scores {
  const score = LEARNERS[type].scorer(state);
  return (features) => {
    if (features.size === state.numFeatures) return score(features);
    throw new UserError(
      'wrong-vector-size',
      `The model takes ${state.numFeatures} features but got ${features.size}. Give it vectors like those it was trained on.`,
    );
  };
}
