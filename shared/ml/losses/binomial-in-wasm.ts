import { addressOf, workspace } from '../../engine/wasm/workspace.ts';
import type { Examples } from '../examples.ts';
import { BLOCK_ROWS, blockShapes, forEachBlock } from './row-blocks.ts';
import type { Sums } from './sums.ts';

export function addBinomialInWasm(shards: readonly Examples[], coefficients: Float64Array, sums: Sums): void {
  const size = coefficients.length;
  const { kernels, arrays } = workspace({
    ...blockShapes(size),
    coefficients: [Float64Array, size],
    gradient: [Float64Array, size],
    hessian: [Float64Array, sums.halfHessian?.length ?? 0],
    totals: [Float64Array, 2],
    residuals: [Float64Array, BLOCK_ROWS],
    curvatures: [Float64Array, BLOCK_ROWS],
  });
  const { offsets, indices, values, labels, weights, gradient, hessian, totals, residuals, curvatures } =
    arrays;
  arrays.coefficients.set(coefficients);
  gradient.set(sums.gradient);
  hessian.set(sums.halfHessian ?? []);
  totals.fill(0);
  const entries = [offsets, indices, values].map(addressOf);
  const model = [
    size,
    addressOf(arrays.coefficients),
    addressOf(gradient),
    sums.halfHessian ? addressOf(hessian) : 0,
  ];
  const parameters = [
    addressOf(labels),
    addressOf(weights),
    ...model,
    ...[totals, residuals, curvatures].map(addressOf),
  ];
  for (const shard of shards) {
    const valueBytes = shard.features.values.BYTES_PER_ELEMENT;
    forEachBlock(shard, arrays, (rows) => kernels.addBinomial(rows, ...entries, valueBytes, ...parameters));
  }
  sums.loss += totals[0];
  sums.curvature[0] += totals[1];
  sums.gradient.set(gradient);
  sums.halfHessian?.set(hessian);
}
