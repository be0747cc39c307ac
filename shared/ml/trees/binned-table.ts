import { copyBytes } from '../../bytes.ts';
import { Arena } from '../../engine/wasm/arena.ts';
import { sum } from '../../sum.ts';
import type { BinnedRows } from './bin-rows.ts';
import { type Bins, slotCount } from './bins.ts';

/** Binned rows where the kernels can read them, twice: histograms go by row, and partitions by column. */
export class BinnedTable {
  readonly arena = Arena.take();
  isReleased = false;
  readonly rows: number;
  readonly byRow: Omit<BinnedRows, 'rows'>;
  /** A sparse column's entries lie from `offsets[c]` to `offsets[c + 1]`. */
  readonly byColumn: { bytes: Uint8Array; offsets: Int32Array; rows: Int32Array; bins: Int32Array };

  constructor(
    readonly bins: Bins,
    shards: readonly BinnedRows[],
  ) {
    this.rows = sum(shards.map(({ rows }) => rows));
    this.byRow = this.join(shards);
    this.byColumn = { bytes: this.transposeDense(), ...this.transposeSparse() };
  }

  /** Lets a later table use its memory. Nothing allocated in its arena may be used after this. */
  release(): void {
    // By a second call, the arena may be another table's.
    if (!this.isReleased) this.arena.release();
    this.isReleased = true;
  }

  private join(shards: readonly BinnedRows[]) {
    const { arena, rows, bins } = this;
    const bytes = arena.allocate(Uint8Array, rows * bins.denseColumns);
    const offsets = arena.allocate(Uint32Array, rows + 1);
    const slots = arena.allocate(Int32Array, sum(shards.map((shard) => shard.slots.length)));
    let row = 0;
    for (const shard of shards) {
      const entry = offsets[row];
      copyBytes(shard.bytes, bytes, row * bins.denseColumns);
      copyBytes(shard.slots, slots, 4 * entry);
      if (slots.length > 0) for (let i = 1; i <= shard.rows; i++) offsets[row + i] = entry + shard.offsets[i];
      row += shard.rows;
    }
    return { bytes, offsets, slots };
  }

  private transposeDense(): Uint8Array {
    const { arena, rows, bins, byRow } = this;
    const bytes = arena.allocate(Uint8Array, byRow.bytes.length);
    // In several calls, since a kernel is optimized only between them.
    const step = 16_384;
    for (let from = 0; from < rows; from += step) {
      const to = Math.min(rows, from + step);
      arena.kernels.transposeBytes(
        byRow.bytes.byteOffset,
        bytes.byteOffset,
        rows,
        bins.denseColumns,
        from,
        to,
      );
    }
    return bytes;
  }

  private transposeSparse() {
    const { starts, features } = this.bins;
    const { offsets: rowOffsets, slots } = this.byRow;
    const columnOf = new Int32Array(slotCount(this.bins));
    for (let c = 0; c < features.length; c++) columnOf.fill(c, starts[c], starts[c + 1]);
    const offsets = new Int32Array(features.length + 1);
    for (let at = 0; at < slots.length; at++) offsets[columnOf[slots[at]] + 1]++;
    for (let c = 0; c < features.length; c++) offsets[c + 1] += offsets[c];

    const rows = this.arena.allocate(Int32Array, slots.length);
    const bins = this.arena.allocate(Int32Array, slots.length);
    const next = offsets.slice();
    for (let row = 0, at = 0; at < slots.length; row++) {
      for (; at < rowOffsets[row + 1]; at++) {
        const column = columnOf[slots[at]];
        rows[next[column]] = row;
        bins[next[column]++] = slots[at] - starts[column];
      }
    }
    return { offsets, rows, bins };
  }
}
