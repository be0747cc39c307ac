import type { Examples, FeatureRows } from '../examples.ts';

/**
 * Of a feature's stored values: an origin (one of them), their count, their weight, and the weighted sums of
 * value − origin and of its square. The origin keeps the digits of 1000.01, and a constant's variance exactly 0.
 */
export const MOMENT_FIELDS = 5;

export interface FeatureMoments {
  /** Those in use, in no particular order. */
  features: Int32Array;
  /** MOMENT_FIELDS numbers for each of `features`. */
  moments: Float64Array;
}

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
export function momentsOf(shards: readonly Examples[], numFeatures: number, entries: number): FeatureMoments {
  const table = momentTable(numFeatures, entries);
  for (const { features, weights } of shards) addMoments(features, weights, table);
  return usedMoments(table);
}

function addMoments(
  { offsets, indices, values }: FeatureRows,
  weights: Float64Array | undefined,
  table: MomentTable,
): void {
  const { moments } = table;
  for (let row = 0; row < offsets.length - 1; row++) {
    const weight = weights === undefined ? 1 : weights[row];
    if (weight === 0) continue;
    for (let i = offsets[row] | 0, end = offsets[row + 1] | 0; i < end; i++) {
      const at = placeOf(table, indices[i], values[i]);
      const offset = values[i] - moments[at];
      moments[at + 1]++;
      moments[at + 2] += weight;
      moments[at + 3] += weight * offset;
      moments[at + 4] += weight * offset * offset;
    }
  }
}

/** Copies, since a view would take all of its buffer to another thread. */
export function usedMoments({ used, features, moments }: MomentTable): FeatureMoments {
  return { features: features.slice(0, used), moments: moments.slice(0, used * MOMENT_FIELDS) };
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
