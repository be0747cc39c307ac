import { keepLoaded } from '../../keep-loaded.ts';
import { type Ensemble, isWholeEnsemble } from '../../ml/trees/ensemble.ts';
import type { ClassScores } from '../../tasks/classification/target.ts';
import type { QuantityScores } from '../../tasks/regression/target.ts';
import {
  isWholeTreeClassifier,
  quantityScorer,
  type TreeClassifier,
  voteScorer,
} from '../common/cart-scores.ts';
import { treeExplainer } from '../common/tree-explainer.ts';
import type { Learner } from '../learner.ts';
import type { ForestClassifierParams, ForestRegressorParams } from './params.ts';
import { classifierShape, regressorShape } from './params.ts';

/** A leaf holds each class's share of its rows, and the trees' shares are added. */
export const randomForestClassifier: Learner<ForestClassifierParams, TreeClassifier, ClassScores> = {
  task: 'classification',
  sparkModel: 'RandomForestClassificationModel',
  params: (kit) => kit.z.strictObject(classifierShape(kit)),
  mostCategories: ({ maxBins }) => maxBins,

  isWhole: isWholeTreeClassifier,
  scorer: voteScorer,
  explainer: treeExplainer,

  training: keepLoaded(async () => (await import('./training.ts')).training),
  report: keepLoaded(() => import('../common/tree-report.ts')),
  interop: keepLoaded(async () => (await import('./interop.ts')).classifierInterop),
};

/** Each tree weighs 1 ÷ numTrees. */
export const randomForestRegressor: Learner<ForestRegressorParams, Ensemble, QuantityScores> = {
  task: 'regression',
  sparkModel: 'RandomForestRegressionModel',
  params: (kit) => kit.z.strictObject(regressorShape(kit)),
  mostCategories: ({ maxBins }) => maxBins,

  isWhole: isWholeEnsemble,
  scorer: quantityScorer,
  explainer: treeExplainer,

  training: keepLoaded(async () => (await import('./training.ts')).training),
  report: keepLoaded(() => import('../common/tree-report.ts')),
  interop: keepLoaded(async () => (await import('./interop.ts')).regressorInterop),
};
