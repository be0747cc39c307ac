import { copyBytes } from '../../bytes.ts';
import type { ArrayShapes, Arrays } from '../../engine/wasm/workspace.ts';
import { addressOf, workspace } from '../../engine/wasm/workspace.ts';
import type { Examples } from '../examples.ts';
import type { Sums } from './sums.ts';

const BLOCK_ROWS = 1000;
const BLOCK_ENTRIES = 16_384;
const FEWEST_ENTRIES = 2048;

/** The arrays that go with the shard's own must be worth copying too. */
export function isWorthWasm(entries: number, alongside: number): boolean {
  return entries >= Math.max(FEWEST_ENTRIES, alongside);
}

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

/** A row holds each feature at most once, so one always fits. */
function blockShapes(numFeatures: number) {
  const entries = Math.max(BLOCK_ENTRIES, numFeatures);
  return {
    offsets: [Int32Array, BLOCK_ROWS + 1],
    indices: [Int32Array, entries],
    values: [Float64Array, entries],
    labels: [Int32Array, BLOCK_ROWS],
    weights: [Float64Array, BLOCK_ROWS],
  } as const satisfies ArrayShapes;
}

function forEachBlock(
  { features, labels, weights }: Examples,
  block: Arrays<ReturnType<typeof blockShapes>>,
  use: (rows: number) => void,
): void {
  const { offsets, indices, values } = features;
  block.weights.fill(1);
  for (let from = 0, to = 0; from < labels.length; from = to) {
    to = fillOffsets(offsets, from, block.offsets);
    copyBytes(indices.subarray(offsets[from], offsets[to]), block.indices);
    copyBytes(values.subarray(offsets[from], offsets[to]), block.values);
    block.labels.set(labels.subarray(from, to));
    if (weights) block.weights.set(weights.subarray(from, to));
    use(to - from);
  }
}

/** Starts a block at row `from`, and gives the row after its last. */
function fillOffsets(offsets: Uint32Array, from: number, rebased: Int32Array): number {
  const first = offsets[from];
  const last = Math.min(from + BLOCK_ROWS, offsets.length - 1);
  let to = from;
  rebased[0] = 0;
  do rebased[++to - from] = offsets[to] - first;
  while (to < last && offsets[to + 1] - first <= BLOCK_ENTRIES);
  return to;
}
