import { copyBytes } from '../../bytes.ts';
import { takeCodes, takeLists } from '../../data/table/take.ts';
import { Arena } from '../../engine/wasm/arena.ts';
import type { FeatureRows } from '../examples.ts';
import { type Bins, binOf, columnsByFeature } from './bins.ts';

/** Plain data. */
export interface BinnedRows {
  rows: number;
  /** The bins of the dense columns, row-major. */
  bytes: Uint8Array;
  /** A row's entries in the sparse columns, as slots. Those in the bin of 0 are left out. */
  offsets: Uint32Array;
  slots: Int32Array;
}

/** As in kernels/trees/bins.ts. */
const GUIDE_BYTES = 1088;
/** Rows are copied to the kernel in blocks that stay in the processor's cache. */
const BLOCK = { entries: 16_384, rows: 1024 };

export function binRows(bins: Bins, features: FeatureRows): BinnedRows {
  const columns = columnsByFeature(bins);
  const rows = features.offsets.length - 1;
  const bytes = new Uint8Array(rows * bins.denseColumns);
  if (bytes.length > 0) binDense(bins, columns, features, bytes);
  const offsets = new Uint32Array(rows + 1);
  const hasSparse = bins.denseColumns < bins.features.length;
  const slots = hasSparse ? binSparse(bins, columns, features, offsets) : new Int32Array(0);
  return { rows, bytes, offsets, slots };
}

function binDense(bins: Bins, columns: Int32Array, features: FeatureRows, bytes: Uint8Array): void {
  const { denseColumns, zeroBins } = bins;
  const { offsets, indices, values } = features;
  const arena = Arena.take();
  const guides = guidesOf(bins, arena);
  const entries = Math.max(BLOCK.entries, columns.length);
  const own = {
    columns: arena.allocate(Int32Array, columns.length),
    zeroBins: arena.allocate(Uint8Array, denseColumns),
    offsets: arena.allocate(Uint32Array, BLOCK.rows + 1),
    indices: arena.allocate(Int32Array, entries),
    values: arena.allocate(Float64Array, entries),
    bytes: arena.allocate(Uint8Array, Math.min(bytes.length, BLOCK.rows * denseColumns)),
  };
  copyBytes(columns, own.columns);
  own.zeroBins.set(zeroBins.subarray(0, denseColumns));

  for (let from = 0, to = 1; from < offsets.length - 1; from = to++) {
    const last = Math.min(offsets.length - 1, from + BLOCK.rows);
    while (to < last && offsets[to + 1] - offsets[from] <= BLOCK.entries) to++;
    const [start, end] = [offsets[from], offsets[to]];
    copyBytes(offsets.subarray(from, to + 1), own.offsets);
    copyBytes(indices.subarray(start, end), own.indices);
    if (values instanceof Uint8Array) own.values.set(values.subarray(start, end));
    else copyBytes(values.subarray(start, end), own.values);
    arena.kernels.binDense(
      to - from,
      own.offsets.byteOffset,
      start,
      own.indices.byteOffset,
      own.values.byteOffset,
      own.columns.byteOffset,
      denseColumns,
      guides.byteOffset,
      own.zeroBins.byteOffset,
      own.bytes.byteOffset,
    );
    copyBytes(own.bytes.subarray(0, (to - from) * denseColumns), bytes, from * denseColumns);
  }
  arena.release();
}

function guidesOf({ denseColumns, starts, bounds, isCategorical }: Bins, arena: Arena): Uint8Array {
  const guides = arena.allocate(Uint8Array, denseColumns * GUIDE_BYTES);
  const ownBounds = arena.allocate(Float64Array, starts[denseColumns]);
  copyBytes(bounds.subarray(0, ownBounds.length), ownBounds);
  for (let column = 0; column < denseColumns; column++) {
    const lastBin = starts[column + 1] - starts[column] - 1;
    arena.kernels.writeGuide(
      guides.byteOffset + column * GUIDE_BYTES,
      ownBounds.byteOffset + 8 * starts[column],
      isCategorical[column] ? lastBin : lastBin - 1,
      lastBin,
      isCategorical[column],
    );
  }
  return guides;
}

function binSparse(
  bins: Bins,
  columns: Int32Array,
  { offsets, indices, values }: FeatureRows,
  ends: Uint32Array,
): Int32Array {
  const { denseColumns, starts, zeroBins } = bins;
  const slots = new Int32Array(offsets[offsets.length - 1] - offsets[0]);
  let entries = 0;
  for (let row = 0; row < offsets.length - 1; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const column = columns[indices[at]];
      if (column < denseColumns) continue;
      const bin = binOf(bins, column, values[at]);
      if (bin !== zeroBins[column]) slots[entries++] = starts[column] + bin;
    }
    ends[row + 1] = entries;
  }
  return slots.slice(0, entries);
}

export function takeBinned({ denseColumns }: Bins, binned: BinnedRows, rows: Uint32Array): BinnedRows {
  const bytes = new Uint8Array(rows.length * denseColumns);
  for (let i = 0; i < rows.length; i++) {
    for (let column = 0; column < denseColumns; column++)
      bytes[i * denseColumns + column] = binned.bytes[rows[i] * denseColumns + column];
  }
  const { offsets, positions } = takeLists(binned.offsets, rows);
  return { rows: rows.length, bytes, offsets, slots: takeCodes(binned.slots, positions) };
}
