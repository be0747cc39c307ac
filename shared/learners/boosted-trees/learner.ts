import { keepLoaded } from '../../keep-loaded.ts';
import type { ClassScores } from '../../tasks/classification/target.ts';
import type { QuantityScores } from '../../tasks/regression/target.ts';
import { treeExplainer } from '../common/tree-explainer.ts';
import type { Learner } from '../learner.ts';
import { type ClassifierParams, classifierShape, type RegressorParams, regressorParams } from './params.ts';
import { classifierScorer, regressorScorer } from './score.ts';
import type { BoostedClassifier, BoostedRegressor } from './state.ts';
import { isWholeClassifier, isWholeRegressor } from './state.ts';

const training = keepLoaded(() => import('./training.ts'));
const report = keepLoaded(() => import('../common/tree-report.ts'));
const interop = keepLoaded(() => import('./interop.ts'));

export const boostedTreesClassifier: Learner<ClassifierParams, BoostedClassifier, ClassScores> = {
  task: 'classification',
  params: (kit) => kit.z.strictObject(classifierShape(kit)),
  takesMissing: true,
  mostCategories: () => Infinity,

  isWhole: isWholeClassifier,
  scorer: classifierScorer,
  explainer: (state) => treeExplainer(state, { isBinomial: state.intercepts.length === 1 }),

  training: async () => (await training()).classifierTraining,
  report,
  interop: async () => (await interop()).classifierInterop,
};

export const boostedTreesRegressor: Learner<RegressorParams, BoostedRegressor, QuantityScores> = {
  task: 'regression',
  params: regressorParams,
  takesMissing: true,
  mostCategories: () => Infinity,

  isWhole: isWholeRegressor,
  scorer: regressorScorer,
  explainer: treeExplainer,

  training: async () => (await training()).regressorTraining,
  report,
  interop: async () => (await interop()).regressorInterop,
};
