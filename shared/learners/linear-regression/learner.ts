import { keepLoaded } from '../../keep-loaded.ts';
import type { QuantityScores } from '../../tasks/regression/target.ts';
import { isWholePredictor, marginExplainer, marginScorer } from '../common/linear-predictor.ts';
import type { Learner } from '../learner.ts';
import type { LinearRegressionParams } from './params.ts';
import { linearRegressionParams } from './params.ts';
import type { LinearRegressionState } from './state.ts';

export const linearRegression: Learner<LinearRegressionParams, LinearRegressionState, QuantityScores> = {
  task: 'regression',
  sparkModel: 'LinearRegressionModel',
  params: linearRegressionParams,
  automatic: {
    params: { maxIter: 300, standardization: false },
    note: 'Standardizing here would spare rare words and categories their penalty.',
    tunedParam: 'regParam',
  },

  isWhole: isWholePredictor,
  scorer(state) {
    const score = marginScorer(state);
    return (features) => {
      const prediction = score(features);
      return { prediction, rawPrediction: prediction };
    };
  },
  explainer: marginExplainer,

  training: keepLoaded(async () => (await import('./training.ts')).training),
  report: keepLoaded(() => import('../common/predictor-report.ts')),
  interop: keepLoaded(async () => (await import('./interop.ts')).interop),
};
