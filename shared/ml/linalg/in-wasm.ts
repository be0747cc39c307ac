import { copyBytes } from '../../bytes.ts';
import {
  type ArrayShapes,
  type Arrays,
  addressOf,
  type Kernels,
  workspace,
} from '../../engine/wasm/workspace.ts';
import type { Examples } from '../examples.ts';
import { MOMENT_FIELDS } from '../linalg/moments.ts';

export const BLOCK_ROWS = 1000;
const BLOCK_ENTRIES = 16_384;
const FEWEST_ENTRIES = 2048;

/** The arrays that go with the shard's own must be worth copying too. */
export function isWorthWasm(entries: number, alongside: number): boolean {
  return entries >= Math.max(FEWEST_ENTRIES, alongside);
}

export function momentsInWasm(
  shards: readonly Examples[],
  numFeatures: number,
): { features: Int32Array; moments: Float64Array } {
  const { kernels, arrays } = workspace({
    ...blockShapes(numFeatures),
    places: [Int32Array, numFeatures],
    features: [Int32Array, numFeatures],
    moments: [Float64Array, numFeatures * MOMENT_FIELDS],
    entryPlaces: blockShapes(numFeatures).indices,
  });
  const { offsets, indices, values, weights, places, features, moments, entryPlaces } = arrays;
  const parameters = [offsets, indices, values, weights, places.fill(0), features, moments, entryPlaces].map(
    addressOf,
  );
  let used = 0;
  for (const shard of shards) {
    forEachBlock(shard, kernels, arrays, (rows) => {
      used = kernels.addMoments(rows, ...parameters, used);
    });
  }
  return { features: features.slice(0, used), moments: moments.slice(0, used * MOMENT_FIELDS) };
}

/** A row holds each feature at most once, so one always fits. */
export function blockShapes(numFeatures: number) {
  const entries = Math.max(BLOCK_ENTRIES, numFeatures);
  return {
    offsets: [Int32Array, BLOCK_ROWS + 1],
    indices: [Int32Array, entries],
    values: [Float64Array, entries],
    bytes: [Uint8Array, entries],
    labels: [Int32Array, BLOCK_ROWS],
    weights: [Float64Array, BLOCK_ROWS],
  } as const satisfies ArrayShapes;
}

export function forEachBlock(
  { features, labels, weights }: Examples,
  kernels: Kernels,
  block: Arrays<ReturnType<typeof blockShapes>>,
  use: (rows: number) => void,
): void {
  const { offsets, indices, values } = features;
  block.weights.fill(1);
  for (let from = 0, to = 0; from < labels.length; from = to) {
    to = fillOffsets(offsets, from, block.offsets);
    copyBytes(indices.subarray(offsets[from], offsets[to]), block.indices);
    const held = values.subarray(offsets[from], offsets[to]);
    copyBytes(held, held instanceof Uint8Array ? block.bytes : block.values);
    if (held instanceof Uint8Array)
      kernels.widenBytes(held.length, addressOf(block.bytes), addressOf(block.values));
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
