import { mapOf, predictorOf } from '../common/tree-interop/linear-map.ts';
import { type LastStage, stackInterop } from '../common/tree-interop/stack.ts';
import { interop as glmInterop } from '../generalized-linear-regression/interop.ts';
import type { GlmState } from '../generalized-linear-regression/state.ts';
import type { Classifier } from '../logistic-regression/classifier.ts';
import * as logisticInterop from '../logistic-regression/interop.ts';
import type { BoostedClassifier, BoostedRegressor } from './state.ts';

export const LOGISTIC: LastStage<Pick<BoostedClassifier, 'threshold' | 'thresholds'>, Classifier> = {
  sparkModel: 'LogisticRegressionModel',
  interop: logisticInterop,
  joined(map, { threshold, thresholds }) {
    const margins = map.intercepts.length;
    return margins === 1
      ? { ...map, solver: 'spark', family: 'binomial', numClasses: 2, threshold }
      : { ...map, solver: 'spark', family: 'multinomial', numClasses: margins, thresholds };
  },
  parted(classifier) {
    const { family, numClasses, threshold, thresholds } = classifier;
    if (family === 'binomial') return { map: classifier, own: { threshold } };
    // Here two classes always share one margin.
    return numClasses > 2 ? { map: classifier, own: { thresholds } } : undefined;
  },
};

/** An import doesn't learn which of the other objectives it was, and scoring needn't know. */
const GENERALIZED: LastStage<Pick<BoostedRegressor, 'objective'>, GlmState> = {
  sparkModel: 'GeneralizedLinearRegressionModel',
  interop: glmInterop,
  joined: (map, { objective }) => ({
    ...predictorOf(map),
    family: objective === 'poisson' ? 'poisson' : 'gaussian',
  }),
  parted(glm) {
    const { family, link } = glm;
    if (family === 'poisson' && link === 'log') return { map: mapOf(glm), own: { objective: 'poisson' } };
    if (family === 'gaussian' && link === 'identity')
      return { map: mapOf(glm), own: { objective: 'squared' } };
    return undefined;
  },
};

export const classifierInterop = stackInterop(LOGISTIC, { hasLinearPart: false });
export const regressorInterop = stackInterop(GENERALIZED, { hasLinearPart: false });
