import type { Examples, FeatureRows } from '../examples.ts';

/**
 * Of a feature's stored values: an origin (one of them), their count, their weight, and the weighted sums of
 * value − origin and of its square. The origin keeps the digits of 1000.01, and a constant's variance exactly 0.
 */
export const MOMENT_FIELDS = 5;
const BLOCK_ENTRIES = 4096;

export interface MomentTable {
  /** Each feature's place in `features` plus 1, or 0 where it has none yet. */
  places: Int32Array;
  /** How many slots of the two arrays below are in use. */
  used: number;
  features: Int32Array;
  moments: Float64Array;
}

/** `entries` bounds how many features will be seen. */
export function momentTable(numFeatures: number, entries = numFeatures): MomentTable {
  const slots = Math.min(numFeatures, entries);
  const moments = new Float64Array(slots * MOMENT_FIELDS);
  return { places: new Int32Array(numFeatures), used: 0, features: new Int32Array(slots), moments };
}

/** Where the feature's moments begin. A new feature gets the next slot. */
function placeOf(table: MomentTable, feature: number, origin: number): number {
  if (table.places[feature] === 0) {
    table.features[table.used] = feature;
    table.moments[table.used * MOMENT_FIELDS] = origin;
    table.places[feature] = ++table.used;
  }
  return (table.places[feature] - 1) * MOMENT_FIELDS;
}

/** `entries` is how many values the rows of a weight above 0 hold. */
export function momentsOf(shards: readonly Examples[], numFeatures: number, entries: number): MomentTable {
  const table = momentTable(numFeatures, entries);
  // Most values of words and categories are 1. Counting those apart touches a tenth of the memory.
  const ones = new Int32Array(numFeatures);
  for (const { features, weights } of shards) {
    if (weights) addWeighted(features, weights, table);
    else addUnweighted(features, ones, table);
  }
  for (let feature = 0; feature < numFeatures; feature++)
    if (ones[feature] > 0) addValue(table, feature, 1, ones[feature], ones[feature]);
  return table;
}

function addWeighted(
  { offsets, indices, values }: FeatureRows,
  weights: Float64Array,
  table: MomentTable,
): void {
  for (let row = 0; row < weights.length; row++) {
    if (weights[row] === 0) continue;
    for (let i = offsets[row] | 0, end = offsets[row + 1] | 0; i < end; i++)
      addValue(table, indices[i], values[i], 1, weights[row]);
  }
}

function addUnweighted(features: FeatureRows, ones: Int32Array, table: MomentTable): void {
  const { offsets, indices, values } = features;
  const end = offsets[offsets.length - 1];
  const others = new Int32Array(BLOCK_ENTRIES);
  for (let from = offsets[0]; from < end; from += BLOCK_ENTRIES) {
    const found = countOnes(features, from, Math.min(end, from + BLOCK_ENTRIES), ones, others);
    for (let k = 0; k < found; k++) addValue(table, indices[others[k]], values[others[k]], 1, 1);
  }
}

/** Lists the other entries, and gives their number. No branch: which values are 1 can't be predicted. */
function countOnes(
  { indices, values }: FeatureRows,
  from: number,
  to: number,
  ones: Int32Array,
  others: Int32Array,
): number {
  let found = 0;
  for (let i = from | 0; i < to; i++) {
    const isOne = +(values[i] === 1);
    ones[indices[i]] += isOne;
    others[found] = i;
    found += 1 - isOne;
  }
  return found;
}

/** `weight` is that of all `count` rows which hold the value. */
function addValue(table: MomentTable, feature: number, value: number, count: number, weight: number): void {
  const { moments } = table;
  const at = placeOf(table, feature, value);
  const offset = value - moments[at];
  moments[at + 1] += count;
  moments[at + 2] += weight;
  moments[at + 3] += weight * offset;
  moments[at + 4] += weight * offset * offset;
}

/** Adds the moments of other rows, which have origins of their own. */
export function mergeMoments(features: Int32Array, others: Float64Array, table: MomentTable): void {
  const { moments } = table;
  for (let i = 0, from = 0; i < features.length; i++, from += MOMENT_FIELDS) {
    const at = placeOf(table, features[i], others[from]);
    const offset = others[from] - moments[at];
    const weight = others[from + 2];
    const sum = others[from + 3];
    moments[at + 1] += others[from + 1];
    moments[at + 2] += weight;
    moments[at + 3] += sum + weight * offset;
    moments[at + 4] += others[from + 4] + offset * (2 * sum + weight * offset);
  }
}
