import { keepLoaded } from '../../keep-loaded.ts';
import type { QuantityScores } from '../../tasks/regression/target.ts';
import { marginExplainer, marginScorer } from '../common/linear-predictor.ts';
import type { Learner } from '../learner.ts';
import { familyOf, withinRange } from './families.ts';
import { linkOf } from './links.ts';
import type { GlmParams } from './params.ts';
import { glmParams } from './params.ts';
import type { GlmState } from './state.ts';
import { isWholeGlm } from './state.ts';

export const generalizedLinearRegression: Learner<GlmParams, GlmState, QuantityScores> = {
  task: 'regression',
  sparkModel: 'GeneralizedLinearRegressionModel',
  params: glmParams,

  isWhole: isWholeGlm,
  scorer(state) {
    const [score, family, link] = [marginScorer(state), familyOf(state), linkOf(state)];
    return (features, baseMargins) => {
      const rawPrediction = score(features, baseMargins);
      return {
        prediction: rawPrediction.map((margin) => withinRange(family, link.mean(margin))),
        rawPrediction,
      };
    };
  },
  explainer: marginExplainer,

  training: keepLoaded(async () => (await import('./training.ts')).training),
  report: keepLoaded(() => import('../common/predictor-report.ts')),
  interop: keepLoaded(async () => (await import('./interop.ts')).interop),
};
