import { copyBytes } from '../../bytes.ts';
import { addressOf, workspace } from '../../engine/wasm/workspace.ts';
import type { Examples } from '../examples.ts';
import { type FeatureMoments, MOMENT_FIELDS } from './moments.ts';

const BLOCK_ENTRIES = 16_384;
const MOST_FEATURES = 2 ** 22;

/** Undefined for weighted rows, and for too few `entries` to gain from it. */
export function momentsInWasm(
  shards: readonly Examples[],
  numFeatures: number,
  entries: number,
): FeatureMoments | undefined {
  const isWorthIt = entries >= Math.max(BLOCK_ENTRIES, numFeatures) && numFeatures <= MOST_FEATURES;
  if (!isWorthIt || shards.some(({ weights }) => weights)) return undefined;

  const { kernels, arrays } = workspace({
    indices: [Int32Array, BLOCK_ENTRIES],
    values: [Float64Array, BLOCK_ENTRIES],
    ones: [Int32Array, numFeatures],
    places: [Int32Array, numFeatures],
    features: [Int32Array, numFeatures],
    moments: [Float64Array, numFeatures * MOMENT_FIELDS],
  });
  const { ones, places, features, moments } = arrays;
  const block = [arrays.indices, arrays.values].map(addressOf);
  const table = [ones.fill(0), places.fill(0), features, moments].map(addressOf);
  let used = 0;
  for (const { offsets, indices, values } of shards.map((shard) => shard.features)) {
    const end = offsets[offsets.length - 1];
    for (let from = offsets[0]; from < end; from += BLOCK_ENTRIES) {
      const to = Math.min(end, from + BLOCK_ENTRIES);
      copyBytes(indices.subarray(from, to), arrays.indices);
      copyBytes(values.subarray(from, to), arrays.values);
      used = kernels.addMoments(to - from, ...block, values.BYTES_PER_ELEMENT, used, ...table);
    }
  }
  used = kernels.addOnes(numFeatures, used, ...table);
  return { features: features.slice(0, used), moments: moments.slice(0, used * MOMENT_FIELDS) };
}
