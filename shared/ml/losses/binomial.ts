import type { Labels } from '../../data/prepare/labels.ts';
import { sum } from '../../sum.ts';
import { addBinomialInWasm } from './binomial-in-wasm.ts';
import type { Loss } from './loss.ts';
import { oneMarginLoss } from './one-margin.ts';
import { isWorthWasm } from './row-blocks.ts';

/** The JavaScript reference implementation, which also serves small inputs. */
export const binomialInJavaScript = oneMarginLoss(logisticLoss);

export const binomial: Loss = {
  ...binomialInJavaScript,
  add(shards, coefficients, sums) {
    const entries = sum(shards.map(({ features }) => features.values.length));
    if (isWorthWasm(entries, coefficients.length)) addBinomialInWasm(shards, coefficients, sums);
    else binomialInJavaScript.add(shards, coefficients, sums);
  },
};

/** Labels are 0 and 1. */
export function logisticLoss(
  labels: Labels,
  weights: Float64Array,
  margins: Float64Array,
  residuals: Float64Array,
  curvatures: Float64Array,
): number {
  let loss = 0;
  // A logarithm costs as much as the rest of a short row, so rows of weight 1 share one.
  let product = 1;
  for (let row = 0; row < labels.length; row++) {
    const weight = weights[row];
    // Arithmetic in place of branches, which labels would defeat.
    const sign = 1 - 2 * labels[row];
    const error = sign * margins[row];
    const wrong = +(error > 0);
    const odds = Math.exp(-Math.abs(error));
    const likely = 1 / (1 + odds);
    residuals[row] = weight * sign * likely * (wrong + (1 - wrong) * odds);
    curvatures[row] = weight * odds * likely * likely;
    loss += weight * wrong * error;
    if (weight === 1) product *= 1 + odds;
    else if (weight > 0) loss += weight * Math.log1p(odds);
  }
  return loss + Math.log(product);
}
