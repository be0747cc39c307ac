// Lays numbers, levels and vectors side by side in one sparse vector, in a single sweep.
import type { VectorColumn } from '../../data/table/column.ts';
import { denseIndices } from '../../data/table/dense-indices.ts';
import { expectEntryCount } from '../limits.ts';

const SMALL_ARRAY = 16;
/** Where these rows hold a zero, or there are no more, shared indices aren't worth a try. */
const FIRST_ROWS = 256;

/** So many stay in the first-level cache while each column is written among them. */
const BLOCK_VALUES = 3072;

const NUMBER = 0;
const LEVEL = 1;
const VECTOR = 2;
const NO_OFFSETS = new Uint32Array(0);
const NO_INDICES = new Int32Array(0);

/** One shape for all kinds keeps the sweep monomorphic. */
export interface Part extends Omit<VectorColumn, 'type' | 'nulls'> {
  kind: typeof NUMBER | typeof LEVEL | typeof VECTOR;
}

export function numberPart(values: Float64Array): Part {
  return { kind: NUMBER, size: 1, values, offsets: NO_OFFSETS, indices: NO_INDICES };
}

/** A one at each row's level, if that lies in `0..size`. */
export function levelPart(values: Float64Array, size: number): Part {
  return { kind: LEVEL, size, values, offsets: NO_OFFSETS, indices: NO_INDICES };
}

export function vectorPart({ size, values, offsets, indices }: VectorColumn): Part {
  return { kind: VECTOR, size, values, offsets, indices };
}

export function assemble(parts: readonly Part[], rows: number): VectorColumn {
  const dense = rows > FIRST_ROWS && assembleDense(parts, rows);
  if (dense) return dense;
  let size = 0;
  let capacity = 0;
  for (const part of parts) {
    size += part.size;
    capacity += part.values.length;
  }
  const vector = allocateVector(size, rows, capacity);
  sweep(parts, vector.offsets, vector.indices, vector.values);
  return trimVector(vector);
}

/** Undefined unless all parts are numbers, of which none is zero. */
function assembleDense(parts: readonly Part[], rows: number): VectorColumn | undefined {
  const size = parts.length;
  if (
    size === 0 ||
    parts.some(({ kind, values }) => kind !== NUMBER || values.subarray(0, FIRST_ROWS).includes(0))
  )
    return undefined;
  expectEntryCount(rows * size);
  const [offsets, values] = [new Uint32Array(rows + 1), new Float64Array(rows * size)];
  const columns = parts.map((part) => part.values);
  if (!interleave(columns, offsets, values)) return undefined;
  return { type: 'vector', size, offsets, indices: denseIndices(size, values.length), values };
}

/** False at the first zero. */
function interleave(columns: readonly Float64Array[], offsets: Uint32Array, values: Float64Array): boolean {
  const [size, rows] = [columns.length, offsets.length - 1];
  const blockRows = Math.ceil(BLOCK_VALUES / size);
  for (let from = 0; from < rows; from += blockRows) {
    const to = Math.min(rows, from + blockRows);
    for (let i = 0; i < size; i++)
      if (!spread(columns[i], from, to, values, from * size + i, size)) return false;
  }
  for (let row = 1; row <= rows; row++) offsets[row] = row * size;
  return true;
}

function spread(
  column: Float64Array,
  from: number,
  to: number,
  values: Float64Array,
  start: number,
  stride: number,
) {
  for (let row = from, at = start; row < to; row++, at += stride) {
    if (column[row] === 0) return false;
    values[at] = column[row];
  }
  return true;
}

function sweep(
  parts: readonly Part[],
  offsets: Uint32Array,
  indices: Int32Array,
  values: Float64Array,
): void {
  let next = 0;
  for (let row = 0; row + 1 < offsets.length; row++) {
    let first = 0;
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      if (part.kind === NUMBER) {
        const value = part.values[row];
        indices[next] = first;
        values[next] = value;
        next += Number(value !== 0);
      } else if (part.kind === LEVEL) {
        const level = part.values[row] | 0;
        indices[next] = first + level;
        values[next] = 1;
        next += Number(level >>> 0 < part.size);
      } else {
        for (let at = part.offsets[row], end = part.offsets[row + 1]; at < end; at++) {
          indices[next] = first + part.indices[at];
          values[next++] = part.values[at];
        }
      }
      first += part.size;
    }
    offsets[row + 1] = next;
  }
}

export function allocateVector(size: number, rows: number, capacity: number): VectorColumn {
  expectEntryCount(capacity);
  const offsets = new Uint32Array(rows + 1);
  return {
    type: 'vector',
    size,
    offsets,
    indices: new Int32Array(capacity),
    values: new Float64Array(capacity),
  };
}

/** Cuts off the capacity that went unused. */
export function trimVector(vector: VectorColumn): VectorColumn {
  const { size, offsets, indices, values } = vector;
  const used = offsets[offsets.length - 1];
  if (used === values.length) return vector;
  // A view of a very small array makes V8 move it off the heap, which costs more than a copy.
  const cut = values.length <= SMALL_ARRAY ? 'slice' : 'subarray';
  return { type: 'vector', size, offsets, indices: indices[cut](0, used), values: values[cut](0, used) };
}
