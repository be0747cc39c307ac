import type { FeatureRows } from '../examples.ts';

/**
 * Of a feature's stored values: an origin (the first seen), their count, their weight, and the weighted sums of
 * value − origin and of its square. The origin keeps the digits of 1000.01, and a constant's variance exactly 0.
 */
export const MOMENT_FIELDS = 5;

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

export function addMoments(features: FeatureRows, weights: Float64Array | undefined, table: MomentTable) {
  const { offsets, indices, values } = features;
  const { places, moments } = table;
  for (let row = 0; row < offsets.length - 1; row++) {
    const weight = weights === undefined ? 1 : weights[row];
    if (weight === 0) continue;
    for (let i = offsets[row] | 0, end = offsets[row + 1] | 0; i < end; i++) {
      const value = values[i];
      const place = places[indices[i]];
      const at = place === 0 ? placeOf(table, indices[i], value) : Math.imul(place - 1, MOMENT_FIELDS);
      const offset = value - moments[at];
      moments[at + 1] += 1;
      moments[at + 2] += weight;
      moments[at + 3] += weight * offset;
      moments[at + 4] += weight * offset * offset;
    }
  }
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
