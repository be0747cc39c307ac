import type { Examples } from '../examples.ts';
import { addOuterProducts, addRows, multiplyRows } from '../linalg/sparse.ts';
import { dot } from '../linalg/vectors.ts';
import type { Sums } from './query.ts';

/** Few enough that a block stays in the cache from its margins to its gradient, and that 2^rows is finite. */
const BLOCK_ROWS = 256;
const ONES = new Float64Array(BLOCK_ROWS).fill(1);

export function addBinomial(
  { features, labels, weights }: Examples,
  coefficients: Float64Array,
  sums: Sums,
): void {
  const { gradient, halfHessian } = sums;
  const size = coefficients.length;
  const last = size - 1;
  const [margins, residuals, curvatures] = Array.from({ length: 3 }, () => new Float64Array(BLOCK_ROWS));
  const interceptLine = halfHessian?.subarray(last * size);
  let loss = 0;
  for (let from = 0; from < labels.length; from += BLOCK_ROWS) {
    const to = Math.min(from + BLOCK_ROWS, labels.length);
    const ones = ONES.subarray(0, to - from);
    const blockWeights = weights?.subarray(from, to) ?? ones;
    multiplyRows(features, from, to, blockWeights, coefficients, margins);
    loss += logisticLoss(
      labels.subarray(from, to),
      blockWeights,
      margins,
      coefficients[last],
      residuals,
      curvatures,
    );
    addRows(features, from, to, residuals, gradient);
    gradient[last] += dot(ones, residuals);
    const curvature = dot(ones, curvatures);
    sums.curvature[0] += curvature;
    if (!halfHessian || !interceptLine) continue;
    addOuterProducts(features, from, to, curvatures, halfHessian, size);
    addRows(features, from, to, curvatures, interceptLine);
    interceptLine[last] += curvature / 2;
  }
  sums.loss += loss;
}

/** Returns the weighted loss of a block, and writes each row's first and second derivative by its margin. */
function logisticLoss(
  labels: Int32Array,
  weights: Float64Array,
  margins: Float64Array,
  intercept: number,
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
    const error = sign * (margins[row] + intercept);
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
