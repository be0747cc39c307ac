// What the tasks' tests of curvature share.

import { countBelow } from '../data/profile/distribution.ts';
import type { BinnedColumn } from './task-training.ts';

/** The normal quantile of 0.999: about one straight column in a thousand is binned by chance. */
export const SIGNIFICANCE = 3.09;

/** Each row's bin. */
export function binsOf({ values, edges }: Pick<BinnedColumn, 'values' | 'edges'>): Int32Array {
  return Int32Array.from(values, (value) => {
    const below = countBelow(edges, value);
    return edges[below] === value ? below + 1 : below;
  });
}

export function standardize(values: Float64Array): Float64Array {
  const mean = values.reduce((total, value) => total + value, 0) / values.length;
  const variance = values.reduce((total, value) => total + (value - mean) ** 2, 0) / values.length;
  return values.map((value) => (value - mean) / (Math.sqrt(variance) || 1));
}
