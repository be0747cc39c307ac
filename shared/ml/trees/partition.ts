import type { BinnedTable } from './binned-table.ts';

const THREADED_ROWS = 8192;

/** Parts a node's rows between its children. */
export class Partitioner {
  /** To be filled before a split: 1 for each of the column's bins that goes left, else 0. */
  readonly goesLeft: Uint8Array;
  private readonly right: Int32Array;
  /** Stands in for a sparse column during a split: 1 where a row parts from those with 0. */
  private readonly marks: Uint8Array;
  private readonly markGoesLeft: Uint8Array;

  constructor(private readonly table: BinnedTable) {
    const { arena, bins, rows } = table;
    const mostBins = bins.features.reduce(
      (most, _, c) => Math.max(most, bins.starts[c + 1] - bins.starts[c]),
      0,
    );
    this.goesLeft = arena.allocate(Uint8Array, mostBins);
    this.right = arena.allocate(Int32Array, rows);
    this.marks = arena.allocate(Uint8Array, rows);
    this.markGoesLeft = arena.allocate(Uint8Array, 2);
  }

  /** Puts the rows that go left first in `order[from..to]`, and gives where the others start. Each side keeps its order. */
  split(order: Int32Array, from: number, to: number, column: number): number {
    const { arena, bins, byColumn, rows } = this.table;
    const { goesLeft, marks, markGoesLeft } = this;
    if (from === to) return from;
    if (column < bins.denseColumns)
      return this.splitBy(order, from, to, byColumn.bytes.byteOffset + column * rows, goesLeft);

    const zeroGoesLeft = goesLeft[bins.zeroBins[column]];
    const [first, end] = [byColumn.offsets[column], byColumn.offsets[column + 1]];
    const mark = (mask: number) =>
      arena.kernels.markRows(
        byColumn.rows.byteOffset + 4 * first,
        byColumn.bins.byteOffset + 4 * first,
        end - first,
        goesLeft.byteOffset,
        zeroGoesLeft,
        marks.byteOffset,
        mask,
      );
    markGoesLeft[0] = zeroGoesLeft;
    markGoesLeft[1] = 1 - zeroGoesLeft;
    mark(1);
    const middle = this.splitBy(order, from, to, marks.byteOffset, markGoesLeft);
    mark(0);
    return middle;
  }

  private splitBy(order: Int32Array, from: number, to: number, bytes: number, goesLeft: Uint8Array): number {
    const { arena } = this.table;
    const parts = arena.partsFor(to - from, THREADED_ROWS);
    if (parts === 1) {
      const [rows, count, right] = [order.byteOffset + 4 * from, to - from, this.right.byteOffset];
      const left = arena.kernels.splitRows(rows, count, bytes, goesLeft.byteOffset, right);
      arena.kernels.copyRows(rows + 4 * left, right, count - left);
      return from + left;
    }

    const calls: number[][] = [];
    for (let part = 0, start = from; part < parts; part++) {
      const count = Math.floor((to - start) / (parts - part));
      const right = this.right.byteOffset + 4 * (start - from);
      calls.push([order.byteOffset + 4 * start, count, bytes, goesLeft.byteOffset, right]);
      start += count;
    }
    const lefts = arena.run('splitRows', calls);

    let end = from + lefts[0];
    const append = (source: number, count: number) => {
      arena.kernels.copyRows(order.byteOffset + 4 * end, source, count);
      end += count;
    };
    for (let part = 1; part < parts; part++) append(calls[part][0], lefts[part]);
    const middle = end;
    for (let part = 0; part < parts; part++) append(calls[part][4], calls[part][1] - lefts[part]);
    return middle;
  }
}
