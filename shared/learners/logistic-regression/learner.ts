import { keepLoaded } from '../../keep-loaded.ts';
import type { ClassScores } from '../../tasks/classification/target.ts';
import type { Learner } from '../learner.ts';
import type { Classifier } from './classifier.ts';
import { isWholeClassifier } from './classifier.ts';
import { classifierExplainer } from './explain.ts';
import type { LogisticParams } from './params.ts';
import { logisticParams } from './params.ts';
import { classifierScorer } from './score.ts';

export const logisticRegression: Learner<LogisticParams, Classifier, ClassScores> = {
  task: 'classification',
  sparkModel: 'LogisticRegressionModel',
  params: logisticParams,
  whyNotTunable: ({ solver }) =>
    solver === 'gradient-descent'
      ? "solver: gradient-descent can't be tuned. Remove tune, or remove solver to use the default one"
      : undefined,
  automatic: {
    params: { maxIter: 300, standardization: false },
    note: 'Standardizing here would spare rare words and categories their penalty.',
    tunedParam: 'regParam',
  },

  isWhole: isWholeClassifier,
  scorer: classifierScorer,
  explainer: classifierExplainer,

  training: keepLoaded(async () => (await import('./training.ts')).training),
  report: keepLoaded(() => import('./report.ts')),
  interop: keepLoaded(() => import('./interop.ts')),
};
