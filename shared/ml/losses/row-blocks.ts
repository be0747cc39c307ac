// Kernels see a shard a block of rows at a time, each copied into their memory.

import { copyBytes } from '../../bytes.ts';
import type { ArrayShapes, Arrays } from '../../engine/wasm/workspace.ts';
import type { Examples } from '../examples.ts';

export const BLOCK_ROWS = 1000;
const BLOCK_ENTRIES = 16_384;
const FEWEST_ENTRIES = 2048;

/** The arrays that go with the shard's own must be worth copying too. */
export function isWorthWasm(entries: number, alongside: number): boolean {
  return entries >= Math.max(FEWEST_ENTRIES, alongside);
}

/** A row holds each feature at most once, so one always fits. */
export function blockShapes(numFeatures: number) {
  const entries = Math.max(BLOCK_ENTRIES, numFeatures);
  return {
    offsets: [Int32Array, BLOCK_ROWS + 1],
    indices: [Int32Array, entries],
    values: [Float64Array, entries],
    labels: [Int32Array, BLOCK_ROWS],
    weights: [Float64Array, BLOCK_ROWS],
  } as const satisfies ArrayShapes;
}

export function forEachBlock(
  { features, labels, weights }: Examples,
  block: Arrays<ReturnType<typeof blockShapes>>,
  use: (rows: number, from: number) => void,
): void {
  const { offsets, indices, values } = features;
  block.weights.fill(1);
  for (let from = 0, to = 0; from < labels.length; from = to) {
    to = fillOffsets(offsets, from, block.offsets);
    copyBytes(indices.subarray(offsets[from], offsets[to]), block.indices);
    copyBytes(values.subarray(offsets[from], offsets[to]), block.values);
    block.labels.set(labels.subarray(from, to));
    if (weights) block.weights.set(weights.subarray(from, to));
    use(to - from, from);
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
