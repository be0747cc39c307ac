import { addressOf, workspace } from '../../engine/wasm/workspace.ts';
import type { Examples } from '../examples.ts';
import { BLOCK_ROWS, blockShapes, forEachBlock } from './row-blocks.ts';
import type { Sums } from './sums.ts';

export function addMultinomialInWasm(
  shards: readonly Examples[],
  coefficients: Float64Array,
  sums: Sums,
): void {
  const size = coefficients.length;
  const classes = sums.curvature.length;
  const { kernels, arrays } = workspace({
    ...blockShapes(size / classes),
    coefficients: [Float64Array, size],
    gradient: [Float64Array, size],
    curvature: [Float64Array, classes],
    residuals: [Float64Array, classes],
    hessian: [Float64Array, sums.halfHessian?.length ?? 0],
    block: [Float64Array, sums.halfHessian ? classes * (classes + 1) : 0],
  });
  const { offsets, indices, values, labels, weights, gradient, curvature, residuals, hessian, block } =
    arrays;
  arrays.coefficients.set(coefficients);
  gradient.set(sums.gradient);
  curvature.set(sums.curvature);
  hessian.set(sums.halfHessian ?? []);
  const entries = [offsets, indices, values].map(addressOf);
  const model = [classes, size, ...[arrays.coefficients, gradient, curvature, residuals].map(addressOf)];
  const parameters = [
    addressOf(labels),
    addressOf(weights),
    ...model,
    sums.halfHessian ? addressOf(hessian) : 0,
    addressOf(block),
  ];
  for (const shard of shards) {
    const valueBytes = shard.features.values.BYTES_PER_ELEMENT;
    forEachBlock(shard, arrays, (rows) => {
      sums.loss += kernels.addMultinomial(rows, ...entries, valueBytes, ...parameters);
    });
  }
  sums.gradient.set(gradient);
  sums.curvature.set(curvature);
  sums.halfHessian?.set(hessian);
}

/** Row by row. Those of a row of weight 0 are 0. */
export function probabilitiesInWasm(
  shard: Examples,
  coefficients: Float64Array,
  classes: number,
): Float64Array {
  const size = coefficients.length;
  const { kernels, arrays } = workspace({
    ...blockShapes(size / classes),
    coefficients: [Float64Array, size],
    probabilities: [Float64Array, Math.min(BLOCK_ROWS, shard.labels.length) * classes],
  });
  const { offsets, indices, values, weights, probabilities } = arrays;
  arrays.coefficients.set(coefficients);
  const entries = [...[offsets, indices, values].map(addressOf), shard.features.values.BYTES_PER_ELEMENT];
  const model = [classes, size, addressOf(arrays.coefficients)];
  const all = new Float64Array(shard.labels.length * classes);
  forEachBlock(shard, arrays, (rows, from) => {
    probabilities.fill(0);
    kernels.softmaxRows(rows, ...entries, addressOf(weights), ...model, addressOf(probabilities));
    all.set(probabilities.subarray(0, rows * classes), from * classes);
  });
  return all;
}
