import { isPadding } from '../ascii.ts';
import type { Cells } from '../cells/cells.ts';
import { decodeQuoted } from './dialect.ts';
import type { CsvLayout } from './layout.ts';
import { ENCODED, type Fields, QUOTED, type Syntax } from './split.ts';

const FIRST_CAPACITY = 256;
const SPARE_CAPACITY = 1.1;
const LEAST_GROWTH = 1.5;

export interface CellRequest {
  layout: CsvLayout;
  /** The records that begin in `start..stop` are read. The last may end later. */
  start: number;
  stop: number;
  /** Positions among the layout's names. */
  columns: readonly number[];
  /** Otherwise each line end inside a value becomes LF, so that the system that saved a file does not matter. */
  keepLineEnds?: boolean;
  /** For each of the columns, whether it keeps the spaces that the layout would trim. */
  keepSpaces?: readonly boolean[];
}

/** Collects the bounds of the wanted cells, column after column in one array, and the line of each row. */
export class CellGrid {
  rows = 0;
  lines: Uint32Array;
  private capacity: number;
  private starts: Uint32Array;
  private ends: Uint32Array;
  /** The bytes themselves until a value must be decoded, and then a copy. */
  private values: Uint8Array;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly request: CellRequest,
  ) {
    const { start, stop, layout, columns } = request;
    const mostRows = Math.floor(Math.max(0, stop - start) / Math.max(2, layout.names.length)) + 1;
    this.capacity = Math.min(FIRST_CAPACITY, mostRows);
    this.starts = new Uint32Array(columns.length * this.capacity);
    this.ends = new Uint32Array(columns.length * this.capacity);
    this.lines = new Uint32Array(this.capacity);
    this.values = bytes;
  }

  addRow(fields: Fields, syntax: Syntax, line: number): void {
    if (this.rows === this.capacity) this.grow(this.rows + 1, fields.end);
    const { bytes, starts, ends, capacity } = this;
    const { columns, layout, keepLineEnds = false, keepSpaces } = this.request;
    const encoded = layout.lateEscapes ? QUOTED : ENCODED;
    const trims = layout.trim !== 'none';
    for (let i = 0, cell = this.rows; i < columns.length; i++, cell += capacity) {
      const flags = fields.flags[columns[i]];
      let start = fields.starts[columns[i]];
      let end = fields.ends[columns[i]];
      if (flags & encoded) {
        if (this.values === bytes) this.values = new Uint8Array(bytes);
        end = decodeQuoted(this.values, start, end, syntax, keepLineEnds);
      } else if (trims && !(flags & QUOTED) && !keepSpaces?.[i]) {
        while (start < end && isPadding(bytes[start])) start++;
        while (layout.trim === 'both' && start < end && isPadding(bytes[end - 1])) end--;
      }
      starts[cell] = start;
      ends[cell] = end;
    }
    this.lines[this.rows++] = line;
  }

  /** Takes the first `count` rows of a grid like this one. The last of them ends at `reached`. */
  addRows(block: Record<'starts' | 'ends' | 'lines', Uint32Array>, count: number, reached: number): void {
    if (this.rows + count > this.capacity) this.grow(this.rows + count, reached);
    for (let column = 0; column < this.request.columns.length; column++) {
      const from = column * block.lines.length;
      const to = column * this.capacity + this.rows;
      this.starts.set(block.starts.subarray(from, from + count), to);
      this.ends.set(block.ends.subarray(from, from + count), to);
    }
    this.lines.set(block.lines.subarray(0, count), this.rows);
    this.rows += count;
  }

  cells(): Cells[] {
    return this.request.columns.map((_, i) => ({
      bytes: this.values,
      starts: this.columnOf(this.starts, i),
      ends: this.columnOf(this.ends, i),
    }));
  }

  /** The rows so far foretell how many there will be. */
  private grow(rows: number, reached: number): void {
    const { start, stop, columns } = this.request;
    const growth = Math.max(LEAST_GROWTH, ((stop - start) / (reached - start)) * SPARE_CAPACITY);
    const capacity = Math.ceil(rows * growth);
    const moved = (from: Uint32Array, count: number) => {
      const to = new Uint32Array(count * capacity);
      for (let column = 0; column < count; column++) to.set(this.columnOf(from, column), column * capacity);
      return to;
    };
    this.starts = moved(this.starts, columns.length);
    this.ends = moved(this.ends, columns.length);
    this.lines = moved(this.lines, 1);
    this.capacity = capacity;
  }

  private columnOf(bounds: Uint32Array, column: number): Uint32Array {
    return bounds.subarray(column * this.capacity, column * this.capacity + this.rows);
  }
}
