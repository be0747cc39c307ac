import { keepLoaded } from '../../keep-loaded.ts';
import { type Ensemble, isWholeEnsemble } from '../../ml/trees/ensemble.ts';
import type { ClassScores } from '../../tasks/classification/target.ts';
import type { QuantityScores } from '../../tasks/regression/target.ts';
import { isWholeTreeClassifier, quantityScorer, type TreeClassifier } from '../common/cart-scores.ts';
import { treeExplainer } from '../common/tree-explainer.ts';
import type { Learner } from '../learner.ts';
import type { GbtClassifierParams, GbtRegressorParams } from './params.ts';
import { classifierShape, regressorShape } from './params.ts';
import { gbtScorer } from './score.ts';

export const gbtClassifier: Learner<GbtClassifierParams, TreeClassifier, ClassScores> = {
  task: 'classification',
  sparkModel: 'GBTClassificationModel',
  params: (kit) => kit.z.strictObject(classifierShape(kit)),
  mostCategories: ({ maxBins }) => maxBins,

  isWhole: (state, classes) => classes === 2 && isWholeTreeClassifier(state, classes, 1),
  scorer: gbtScorer,
  explainer: (state) => treeExplainer(state, { isBinomial: true }),

  training: keepLoaded(async () => (await import('./training.ts')).training),
  report: keepLoaded(() => import('../common/tree-report.ts')),
  interop: keepLoaded(async () => (await import('./interop.ts')).classifierInterop),
};

export const gbtRegressor: Learner<GbtRegressorParams, Ensemble, QuantityScores> = {
  task: 'regression',
  sparkModel: 'GBTRegressionModel',
  params: (kit) => kit.z.strictObject(regressorShape(kit)),
  mostCategories: ({ maxBins }) => maxBins,

  isWhole: isWholeEnsemble,
  scorer: quantityScorer,
  explainer: treeExplainer,

  training: keepLoaded(async () => (await import('./training.ts')).training),
  report: keepLoaded(() => import('../common/tree-report.ts')),
  interop: keepLoaded(async () => (await import('./interop.ts')).regressorInterop),
};
