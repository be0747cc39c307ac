import { UserError } from '../errors.ts';
import { boostedTreesClassifier, boostedTreesRegressor } from './boosted-trees/learner.ts';
import { decisionTreeClassifier, decisionTreeRegressor } from './decision-tree/learner.ts';
import { gbtClassifier, gbtRegressor } from './gbt/learner.ts';
import { generalizedLinearRegression } from './generalized-linear-regression/learner.ts';
import type { FittedLearner, Learner, Scorer } from './learner.ts';
import { linearRegression } from './linear-regression/learner.ts';
import { logisticRegression } from './logistic-regression/learner.ts';
import { randomForestClassifier, randomForestRegressor } from './random-forest/learner.ts';

/** By Spark's name, which a pipeline's `stages` and a stored model use. */
export const LEARNERS: Record<string, Learner> = {
  LogisticRegression: logisticRegression,
  LinearRegression: linearRegression,
  GeneralizedLinearRegression: generalizedLinearRegression,
  DecisionTreeClassifier: decisionTreeClassifier,
  DecisionTreeRegressor: decisionTreeRegressor,
  RandomForestClassifier: randomForestClassifier,
  RandomForestRegressor: randomForestRegressor,
  GBTClassifier: gbtClassifier,
  GBTRegressor: gbtRegressor,
  BoostedTreesClassifier: boostedTreesClassifier,
  BoostedTreesRegressor: boostedTreesRegressor,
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
export function compileScorer({ type, state }: FittedLearner): Scorer {
  const score = LEARNERS[type].scorer(state);
  return (features, baseMargins) => {
    if (features.size === state.numFeatures) return score(features, baseMargins);
    throw new UserError(
      'wrong-vector-size',
      `The model takes ${state.numFeatures} features but got ${features.size}. Give it vectors like those it was trained on.`,
    );
  };
}
