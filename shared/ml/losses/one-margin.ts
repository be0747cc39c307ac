import type { Examples } from '../examples.ts';
import { addOuterProducts, addRows, multiplyRows } from '../linalg/sparse.ts';
import { dot } from '../linalg/vectors.ts';
import type { Loss, RowLoss } from './loss.ts';
import type { Sums } from './sums.ts';

/** Few enough that a block stays in the cache from its margins to its gradient, and that 2^rows is finite. */
const BLOCK_ROWS = 256;
const ONES = new Float64Array(BLOCK_ROWS).fill(1);

export function oneMarginLoss(rowLoss: RowLoss): Loss {
  return {
    margins: 1,
    add(shards, coefficients, sums) {
      for (const shard of shards) addShard(rowLoss, shard, coefficients, sums);
    },
    hessianProduct: (shard, coefficients) => hessianProduct(rowLoss, shard, coefficients),
    curvature: (shard, coefficients) => ({ weights: curvaturesOf(rowLoss, shard, coefficients) }),
  };
}

function addShard(
  rowLoss: RowLoss,
  { features, labels, weights, baseMargins }: Examples,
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
    for (let row = 0; row < to - from; row++)
      margins[row] += coefficients[last] + (baseMargins?.[from + row] ?? 0);
    loss += rowLoss(labels.subarray(from, to), blockWeights, margins, residuals, curvatures);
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

function curvaturesOf(
  rowLoss: RowLoss,
  { features, labels, weights, baseMargins }: Examples,
  coefficients: Float64Array,
) {
  const rows = labels.length;
  const last = coefficients.length - 1;
  const rowWeights = weights ?? new Float64Array(rows).fill(1);
  const [margins, gradients, curvatures] = Array.from({ length: 3 }, () => new Float64Array(rows));
  multiplyRows(features, 0, rows, rowWeights, coefficients, margins);
  for (let row = 0; row < rows; row++) margins[row] += coefficients[last] + (baseMargins?.[row] ?? 0);
  rowLoss(labels, rowWeights, margins, gradients, curvatures);
  return curvatures;
}

function hessianProduct(rowLoss: RowLoss, shard: Examples, coefficients: Float64Array) {
  const { features } = shard;
  const curvatures = curvaturesOf(rowLoss, shard, coefficients);
  const rows = curvatures.length;
  const last = coefficients.length - 1;
  const perRow = new Float64Array(rows);
  return (vector: Float64Array) => {
    const product = new Float64Array(vector.length);
    multiplyRows(features, 0, rows, curvatures, vector, perRow);
    for (let row = 0; row < rows; row++) {
      perRow[row] = curvatures[row] * (perRow[row] + vector[last]);
      product[last] += perRow[row];
    }
    addRows(features, 0, rows, perRow, product);
    return product;
  };
}
