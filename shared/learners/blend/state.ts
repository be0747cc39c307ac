import type { FeatureRows } from '../../ml/examples.ts';
import type { Ensemble } from '../../ml/trees/ensemble.ts';
import { ensembleScorer } from '../../ml/trees/score.ts';
import { treeExplainer } from '../common/tree-explainer.ts';
import type { Attribution } from '../learner.ts';

export interface LinearTerms {
  /** The features that have a coefficient, ascending. */
  features: number[];
  /** A row for each margin, aligned with `features`. */
  coefficients: number[][];
}

/** A margin is the trees' plus the linear terms. The blend's weights are in the leaves and the coefficients. */
export interface BlendState extends Ensemble, LinearTerms {
  /** As a linear classifier has them. */
  threshold?: number;
  thresholds?: number[];
}

/** Of a state whose ensemble is whole. */
export function hasWholeTerms({
  numFeatures = 0,
  intercepts,
  features,
  coefficients,
}: Partial<BlendState>): boolean {
  return (
    Array.isArray(features) &&
    features.every((feature) => Number.isInteger(feature) && feature >= 0 && feature < numFeatures) &&
    Array.isArray(coefficients) &&
    coefficients.length === intercepts?.length &&
    coefficients.every(
      (row) => Array.isArray(row) && row.length === features.length && row.every(Number.isFinite),
    )
  );
}

/** Where each feature stands in `features`, or -1. */
function slotsOf(features: readonly number[], numFeatures: number): Int32Array {
  const slots = new Int32Array(numFeatures).fill(-1);
  for (let slot = 0; slot < features.length; slot++) slots[features[slot]] = slot;
  return slots;
}

/** Adds the terms of each row to its margins, which are row-major. */
export function linearAdder({ features, coefficients }: LinearTerms, numFeatures: number) {
  const slots = slotsOf(features, numFeatures);
  const width = coefficients.length;
  const table = new Float64Array(features.length * width);
  for (let slot = 0; slot < features.length; slot++)
    for (let k = 0; k < width; k++) table[slot * width + k] = coefficients[k][slot];
  return ({ offsets, indices, values }: FeatureRows, margins: Float64Array): Float64Array => {
    for (let row = 0; row < offsets.length - 1; row++) {
      for (let at = offsets[row], end = offsets[row + 1]; at < end; at++) {
        const first = slots[indices[at]] * width;
        if (first >= 0)
          for (let k = 0; k < width; k++) margins[row * width + k] += values[at] * table[first + k];
      }
    }
    return margins;
  };
}

export function blendMargins(state: BlendState): (features: FeatureRows) => Float64Array {
  const [ofTrees, addLinear] = [ensembleScorer(state), linearAdder(state, state.numFeatures)];
  return (features) => addLinear(features, ofTrees(features));
}

/** Where two classes share one margin, `isBinomial`, class 0 has its negative. */
export function blendExplainer(state: BlendState, { isBinomial = false } = {}) {
  const ofTrees = treeExplainer(state, { isBinomial });
  const slots = slotsOf(state.features, state.numFeatures);
  return (features: FeatureRows, row: number, index: number): Attribution => {
    const { intercept, terms } = ofTrees(features, row, index);
    const [margin, sign] = isBinomial ? [0, index === 1 ? 1 : -1] : [index, 1];
    const sums = new Map(terms.map(({ feature, contribution }) => [feature, contribution]));
    const { offsets, indices, values } = features;
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const feature = indices[at];
      if (slots[feature] < 0) continue;
      sums.set(
        feature,
        (sums.get(feature) ?? 0) + sign * state.coefficients[margin][slots[feature]] * values[at],
      );
    }
    return { intercept, terms: Array.from(sums, ([feature, contribution]) => ({ feature, contribution })) };
  };
}
