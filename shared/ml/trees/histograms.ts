import type { BinnedTable } from './binned-table.ts';
import { slotCount } from './bins.ts';

/** A thread's share must have this many additions, and several for each slot that is then merged. */
const THREADED_ADDITIONS = 20_000;
const ADDITIONS_PER_SLOT = 4;
/** How many bytes of columns may be passed over for each row that is summed. */
const BY_COLUMN_BYTES = 256;

/** A histogram has `width` sums for each slot, and then the totals. Unselected columns' slots mean nothing. */
export class Histograms {
  /** Even, since the kernels add two doubles at a time. */
  readonly width: number;
  /** The index of the first total. */
  readonly totals: number;
  private readonly dense: Int32Array;
  /** The same columns, by their places in the column-major bytes. */
  private readonly denseByColumn: Int32Array;
  private readonly sparse: Int32Array;
  private denseCount = 0;
  private sparseCount = 0;
  /** For the other threads' shares. */
  private readonly shares: Float64Array[] = [];

  constructor(
    private readonly table: BinnedTable,
    width: number,
  ) {
    const { arena, bins } = table;
    this.width = width + (width % 2);
    this.totals = slotCount(bins) * this.width;
    this.dense = arena.allocate(Int32Array, 2 * bins.denseColumns);
    this.denseByColumn = arena.allocate(Int32Array, 2 * bins.denseColumns);
    this.sparse = arena.allocate(Int32Array, 3 * (bins.features.length - bins.denseColumns));
    this.select(bins.features.map((_, column) => column));
  }

  allocate(): Float64Array {
    return this.table.arena.allocate(Float64Array, this.totals + this.width);
  }

  select(columns: ArrayLike<number>): void {
    const { denseColumns, starts, zeroBins } = this.table.bins;
    const { dense, denseByColumn, sparse } = this;
    const slotBytes = 8 * this.width;
    let [d, s] = [0, 0];
    for (let i = 0; i < columns.length; i++) {
      const column = columns[i];
      if (column < denseColumns) {
        denseByColumn[d] = column * this.table.rows;
        denseByColumn[d + 1] = starts[column] * slotBytes;
        dense[d++] = column;
        dense[d++] = starts[column] * slotBytes;
      } else {
        sparse[s++] = starts[column] * slotBytes;
        sparse[s++] = starts[column + 1] * slotBytes;
        sparse[s++] = (starts[column] + zeroBins[column]) * slotBytes;
      }
    }
    [this.denseCount, this.sparseCount] = [d / 2, s / 3];
  }

  /** Sums the rows `order[from..to]`. `sums` has `width` numbers for each row of the table, on a grid. */
  build(histogram: Float64Array, sums: Float64Array, order: Int32Array, from: number, to: number): void {
    const { arena, bins, byRow, byColumn, rows } = this.table;
    const { width, totals, denseCount, sparseCount, shares } = this;
    const additions = (to - from) * (denseCount + (sparseCount && byRow.slots.length / rows));
    const parts = arena.partsFor(additions, THREADED_ADDITIONS + ADDITIONS_PER_SLOT * slotCount(bins));
    while (shares.length < parts - 1) shares.push(this.allocate());

    // Few columns, as a forest draws them, take fewer cache lines by column unless the rows lie far apart.
    const isByColumn =
      2 * denseCount <= bins.denseColumns && denseCount * rows < BY_COLUMN_BYTES * (to - from);
    const calls: number[][] = [];
    for (let part = 0, start = from; part < parts; part++) {
      const count = Math.floor((to - start) / (parts - part));
      calls.push([
        // This thread takes the last call.
        (part === parts - 1 ? histogram : shares[part]).byteOffset,
        order.byteOffset + 4 * start,
        count,
        sums.byteOffset,
        8 * width,
        8 * totals,
        (isByColumn ? byColumn : byRow).bytes.byteOffset,
        isByColumn ? 1 : bins.denseColumns,
        (isByColumn ? this.denseByColumn : this.dense).byteOffset,
        denseCount,
        sparseCount && byRow.offsets.byteOffset,
        byRow.slots.byteOffset,
      ]);
      start += count;
    }
    arena.run('buildHistogram', calls);
    for (let part = 0; part < parts - 1; part++)
      arena.kernels.addHistogram(histogram.byteOffset, shares[part].byteOffset, histogram.byteLength);
    arena.kernels.fillZeroBins(
      histogram.byteOffset,
      8 * width,
      8 * totals,
      this.sparse.byteOffset,
      sparseCount,
    );
  }

  /** Turns a parent's histogram into that of its other child. */
  subtract(parent: Float64Array, child: Float64Array): void {
    this.table.arena.kernels.subtractHistogram(parent.byteOffset, child.byteOffset, parent.byteLength);
  }
}
