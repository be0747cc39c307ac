import type { LeafRows } from './leaf-finder.ts';

/** Over a leaf's fitted rows. */
export interface LeafSum {
  gradient: number;
  curvature: number;
  weight: number;
}

/** Its three sums for each leaf of each tree of a batch, one after the other. */
export type LeafSums = Float64Array;
export const SUMS_PER_LEAF = 3;

export const leafSumAt = (sums: LeafSums, leaf: number): LeafSum => {
  const [gradient, curvature, weight] = sums.subarray(SUMS_PER_LEAF * leaf);
  return { gradient, curvature, weight };
};

export function addLeafSum(sums: LeafSums, leaf: number, { gradient, curvature, weight }: LeafSum): void {
  sums[SUMS_PER_LEAF * leaf] += gradient;
  sums[SUMS_PER_LEAF * leaf + 1] += curvature;
  sums[SUMS_PER_LEAF * leaf + 2] += weight;
}

/** `pairs` are one margin's. */
export function sumLeaf(
  order: Int32Array,
  { from, to }: LeafRows,
  pairs: Float64Array,
  weights: Float64Array,
): LeafSum {
  let gradient = 0;
  let curvature = 0;
  let weight = 0;
  for (let at = from; at < to; at++) {
    const row = order[at];
    gradient += pairs[2 * row];
    curvature += pairs[2 * row + 1];
    weight += weights[row];
  }
  return { gradient, curvature, weight };
}

/** One margin's part of what `Objective.derive` gives. */
export const pairsOf = (pairs: Float64Array, margin: number, rows: number) =>
  pairs.subarray(2 * rows * margin, 2 * rows * (margin + 1));
