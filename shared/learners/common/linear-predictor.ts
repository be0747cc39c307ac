// The stored form of a regressor that is linear in its features.

import { denseVector } from '../../data/table/stored-vector.ts';
import type { FeatureRows } from '../../ml/examples.ts';
import type { Attribution, Scorer } from '../learner.ts';

export interface LinearPredictor {
  numFeatures: number;
  /** The features that have a non-zero coefficient, ascending. */
  features: number[];
  /** On the original scale, aligned with `features`. */
  coefficients: number[];
  intercept: number;
}

export function isWholePredictor({
  numFeatures,
  features,
  coefficients,
  intercept,
}: Partial<LinearPredictor>): boolean {
  return (
    Number.isInteger(numFeatures) &&
    Array.isArray(features) &&
    features.every((feature) => Number.isInteger(feature) && feature >= 0 && feature < Number(numFeatures)) &&
    Array.isArray(coefficients) &&
    coefficients.length === features.length &&
    [...coefficients, intercept].every(Number.isFinite)
  );
}

export function denseCoefficients({ numFeatures, features, coefficients }: LinearPredictor): Float64Array {
  return denseVector({ size: numFeatures, fill: 0, indices: features, values: coefficients });
}

export function marginScorer(state: LinearPredictor): Scorer<Float64Array> {
  const weights = denseCoefficients(state);
  return ({ offsets, indices, values }, baseMargins) => {
    const margins = new Float64Array(offsets.length - 1);
    for (let row = 0; row < margins.length; row++) {
      let margin = 0;
      for (let at = offsets[row], end = offsets[row + 1]; at < end; at++)
        margin += values[at] * weights[indices[at]];
      margins[row] = margin + state.intercept + (baseMargins?.[row] ?? 0);
    }
    return margins;
  };
}

export function marginExplainer(state: LinearPredictor) {
  const weights = denseCoefficients(state);
  return ({ offsets, indices, values }: FeatureRows, row: number): Attribution => {
    const terms: Attribution['terms'] = [];
    for (let at = offsets[row]; at < offsets[row + 1]; at++)
      terms.push({ feature: indices[at], contribution: weights[indices[at]] * values[at] });
    return { intercept: state.intercept, terms };
  };
}
