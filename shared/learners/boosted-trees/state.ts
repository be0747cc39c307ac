import { type Ensemble, isWholeEnsemble } from '../../ml/trees/ensemble.ts';
import { isWholeTreeClassifier, type TreeClassifier } from '../common/cart-scores.ts';
import { REGRESSION_OBJECTIVES, type RegressionObjective } from './params.ts';

/** Two classes share one margin, the log odds of class 1. More have one each, and may have `thresholds`. */
export interface BoostedClassifier extends TreeClassifier {
  /** With one margin: class 1 is predicted where its probability is strictly above this. By default 0.5. */
  threshold?: number;
}

export interface BoostedRegressor extends Ensemble {
  /** With `poisson`, the margin is the logarithm of the prediction. */
  objective: RegressionObjective;
}

export function isWholeClassifier(state: Partial<BoostedClassifier>, classes: number): boolean {
  const { threshold = 0 } = state;
  return isWholeTreeClassifier(state, classes, classes > 2 ? classes : 1) && Number.isFinite(threshold);
}

export function isWholeRegressor(state: Partial<BoostedRegressor>): boolean {
  return isWholeEnsemble(state, 1) && REGRESSION_OBJECTIVES.some((name) => name === state.objective);
}
