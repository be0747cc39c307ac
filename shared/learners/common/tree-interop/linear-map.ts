import type { LinearPredictor } from '../linear-predictor.ts';

/** From features to margins. A linear classifier's state is one already. */
export interface LinearMap {
  numFeatures: number;
  /** Ascending. */
  features: number[];
  /** A row for each margin, aligned with `features`. */
  coefficients: number[][];
  intercepts: number[];
}

export function mapOf({ numFeatures, features, coefficients, intercept }: LinearPredictor): LinearMap {
  return { numFeatures, features, coefficients: [coefficients], intercepts: [intercept] };
}

export function predictorOf({ numFeatures, features, coefficients, intercepts }: LinearMap): LinearPredictor {
  return { numFeatures, features, coefficients: coefficients[0], intercept: intercepts[0] };
}
