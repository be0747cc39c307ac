// Numbers and vectors as a model stores them.

/** `Number(…)` reads it back. */
export type JsonNumber = number | 'Infinity' | '-Infinity' | 'NaN';

export function toJsonNumber(value: number): JsonNumber {
  // Adding zero turns -0, which JSON would lose, into 0.
  if (Number.isFinite(value)) return value + 0;
  if (Number.isNaN(value)) return 'NaN';
  return value > 0 ? 'Infinity' : '-Infinity';
}

/** Finite numbers, all `fill` but for those listed: most of a hashed vector's statistics are alike. */
export interface StoredVector {
  size: number;
  fill: number;
  /** Ascending. */
  indices: number[];
  values: number[];
}

/** `values` belong to `indices`, or without those to every position. */
export function storeVector(
  size: number,
  values: ArrayLike<number>,
  { indices, fill = 0 }: { indices?: ArrayLike<number>; fill?: number } = {},
): StoredVector {
  const stored: StoredVector = { size, fill, indices: [], values: [] };
  for (let i = 0; i < values.length; i++) {
    if (values[i] === fill) continue;
    stored.indices.push(indices ? indices[i] : i);
    stored.values.push(values[i]);
  }
  return stored;
}

export function denseVector({ size, fill, indices, values }: StoredVector): Float64Array {
  const dense = new Float64Array(size);
  if (fill !== 0) dense.fill(fill);
  for (let i = 0; i < indices.length; i++) dense[indices[i]] = values[i];
  return dense;
}
