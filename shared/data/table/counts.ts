// Vectors of counts, as of words. Training reads them as bytes, so their doubles are made only if a stage asks.
import type { VectorColumn } from './column.ts';

/** Kept apart from the column, so that a copy of it with other values can't carry them along. */
const bytesByColumn = new WeakMap<VectorColumn, Uint8Array>();

/** Copies `counts`, which are not negative. */
export function countVectors(shape: Omit<VectorColumn, 'values'>, counts: Int32Array): VectorColumn {
  const bytes = new Uint8Array(counts.length);
  if (copyLowBytes(counts, bytes) > 0xff) return { ...shape, values: new Float64Array(counts) };
  let values: Float64Array | undefined;
  const column = {
    ...shape,
    get values() {
      values ??= new Float64Array(bytes);
      return values;
    },
  };
  bytesByColumn.set(column, bytes);
  return column;
}

/** The column's values, in bytes where it has them so. */
export function narrowestValues(column: VectorColumn): Float64Array | Uint8Array {
  return bytesByColumn.get(column) ?? column.values;
}

/** Gives the bits that any count has. */
function copyLowBytes(counts: Int32Array, bytes: Uint8Array): number {
  let bits = 0;
  for (let i = 0; i < counts.length; i++) {
    bits |= counts[i];
    bytes[i] = counts[i];
  }
  return bits;
}
