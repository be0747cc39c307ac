// Vectors that come from a file or a request. Unlike those that stages make, they may have gaps.
import type { VectorColumn } from './column.ts';

/** Takes the rows in order. An element that is NaN or infinite is missing, and is held as NaN. */
export class VectorBuilder {
  private readonly offsets: Uint32Array;
  private indices = new Int32Array(0);
  private values = new Float64Array(0);
  private nulls: Uint8Array | undefined;
  protected row = 0;
  private entries = 0;

  constructor(
    readonly size: number,
    private readonly rows: number,
  ) {
    this.offsets = new Uint32Array(rows + 1);
  }

  /** Without `indices`, the values are those of every position. */
  add(values: ArrayLike<number>, indices?: ArrayLike<number>): void {
    this.reserve(values.length);
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (value === 0) continue;
      this.indices[this.entries] = indices ? indices[i] : i;
      this.values[this.entries++] = Number.isFinite(value) ? value : Number.NaN;
    }
    this.offsets[++this.row] = this.entries;
  }

  addNull(): void {
    this.nulls ??= new Uint8Array(this.rows);
    this.nulls[this.row] = 1;
    this.add([Number.NaN]);
  }

  finish(): VectorColumn {
    const { size, offsets, nulls, entries } = this;
    const cut = 2 * entries < this.values.length ? 'slice' : 'subarray';
    const [indices, values] = [this.indices[cut](0, entries), this.values[cut](0, entries)];
    return { type: 'vector', size, offsets, indices, values, ...(nulls && { nulls }) };
  }

  /** Makes room for this many more elements. */
  reserve(more: number): void {
    if (this.entries + more <= this.values.length) return;
    const { indices, values } = this;
    const capacity = Math.max(this.entries + more, 2 * values.length);
    this.indices = new Int32Array(capacity);
    this.values = new Float64Array(capacity);
    this.indices.set(indices);
    this.values.set(values);
  }
}

export function nullVectors(size: number, rows: number): VectorColumn {
  const builder = new VectorBuilder(size, rows);
  for (let row = 0; row < rows; row++) builder.addNull();
  return builder.finish();
}

/** Whether these are distinct positions in a vector of the size. */
export function areIndices(indices: ArrayLike<number>, size: number): boolean {
  let ascends = true;
  for (let i = 0; i < indices.length; i++) {
    if (!(Number.isInteger(indices[i]) && indices[i] >= 0 && indices[i] < size)) return false;
    if (indices[i] <= indices[i - 1]) ascends = false;
  }
  return ascends || new Set(Array.from(indices)).size === indices.length;
}

/** Whether the row is null or lacks an element. */
export function hasGap({ offsets, values }: VectorColumn, row: number): boolean {
  return values.subarray(offsets[row], offsets[row + 1]).some(Number.isNaN);
}
