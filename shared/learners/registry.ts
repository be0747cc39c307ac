import { UserError } from '../errors.ts';
import { blendClassifier, blendRegressor } from './blend/learner.ts';
import { boostedTreesClassifier, boostedTreesRegressor } from './boosted-trees/learner.ts';
import { decisionTreeClassifier, decisionTreeRegressor } from './decision-tree/learner.ts';
import { gbtClassifier, gbtRegressor } from './gbt/learner.ts';
import { generalizedLinearRegression } from './generalized-linear-regression/learner.ts';
import type { FittedLearner, Learner, LearnerSpec, LearnerTraining, Scorer } from './learner.ts';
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
  BlendClassifier: blendClassifier,
  BlendRegressor: blendRegressor,
};

export const isLearner = (type: string) => Object.hasOwn(LEARNERS, type);

/** The one that a pipeline without stages gets. It has members only where the pipeline leaves the model open. */
export function defaultLearner(task: string, { isOpen = false } = {}): string {
  const automatic = Object.keys(LEARNERS).filter(
    (type) => LEARNERS[type].task === task && LEARNERS[type].automatic,
  );
  const type = (isOpen && automatic.find((own) => LEARNERS[own].members)) || automatic.at(0);
  if (!type) throw new Error(`The task ${task} has no default learner`);
  return type;
}

/** A learner that has no members is its own base. */
export function baseOf(spec: LearnerSpec): LearnerSpec {
  const { members } = LEARNERS[spec.type];
  if (!members) return spec;
  const params = { ...spec.params };
  Reflect.deleteProperty(params, members.othersCol.param);
  return { type: members.base, params };
}

export async function trainerOf(type: string): Promise<LearnerTraining> {
  const training = await LEARNERS[type].training();
  if ('choose' in training) throw new Error(`${type} is fitted through its members`);
  return training;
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
