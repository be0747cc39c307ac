import { takeCodes, takeLists } from '../../data/table/take.ts';
import type { FeatureRows } from '../examples.ts';
import { type Bins, binOf, columnsByFeature, firstAtLeast } from './bins.ts';

/** Plain data. */
export interface BinnedRows {
  rows: number;
  /** The bins of the dense columns, row-major. */
  bytes: Uint8Array;
  /** A row's entries in the sparse columns, as slots. Those in the bin of 0 are left out. */
  offsets: Uint32Array;
  slots: Int32Array;
}

/** A dense column's range is cut into this many equal cells, most of which hold at most one bound. */
const CELLS = 1024;

/** For each dense column: where its cells start, how many make a unit, and the first bin that each cell touches. */
interface Cells {
  origins: Float64Array;
  scales: Float64Array;
  firstBins: Uint8Array;
}

export function binRows(bins: Bins, features: FeatureRows): BinnedRows {
  const columns = columnsByFeature(bins);
  const rows = features.offsets.length - 1;
  const bytes = new Uint8Array(rows * bins.denseColumns);
  if (bytes.length > 0) {
    bytes.set(bins.zeroBins.subarray(0, bins.denseColumns));
    for (let filled = bins.denseColumns; filled < bytes.length; filled *= 2)
      bytes.copyWithin(filled, 0, filled);
    binDense(bins, cellsOf(bins), columns, features, bytes);
  }
  const offsets = new Uint32Array(rows + 1);
  const hasSparse = bins.denseColumns < bins.features.length;
  const slots = hasSparse ? binSparse(bins, columns, features, offsets) : new Int32Array(0);
  return { rows, bytes, offsets, slots };
}

/** Never lower for a larger value, whatever the rounding. */
function cellOf(value: number, origin: number, scale: number): number {
  const cell = (value - origin) * scale;
  return cell > 0 ? (cell < CELLS - 1 ? cell | 0 : CELLS - 1) : 0;
}

function cellsOf({ denseColumns, starts, bounds, isCategorical }: Bins): Cells {
  const origins = new Float64Array(denseColumns);
  const scales = new Float64Array(denseColumns);
  const firstBins = new Uint8Array(denseColumns * (CELLS + 1));
  for (let column = 0; column < denseColumns; column++) {
    const own = bounds.subarray(starts[column], starts[column + 1] - (isCategorical[column] ? 1 : 2));
    const scale = (CELLS - 1) / (own[own.length - 1] - own[0]);
    origins[column] = own[0] ?? 0;
    scales[column] = Number.isFinite(scale) ? scale : 0;
    const at = column * (CELLS + 1);
    for (const bound of own) firstBins[at + cellOf(bound, origins[column], scales[column]) + 1]++;
    for (let cell = 0; cell < CELLS; cell++) firstBins[at + cell + 1] += firstBins[at + cell];
  }
  return { origins, scales, firstBins };
}

function binDense(
  { denseColumns, starts, bounds, isCategorical }: Bins,
  { origins, scales, firstBins }: Cells,
  columns: Int32Array,
  { offsets, indices, values }: FeatureRows,
  bytes: Uint8Array,
): void {
  for (let row = 0; row < offsets.length - 1; row++) {
    for (let at = offsets[row] | 0, end = offsets[row + 1] | 0; at < end; at++) {
      const column = columns[indices[at]];
      if (column < 0 || column >= denseColumns) continue;
      const value = values[at];
      const first = starts[column];
      const cell = column * (CELLS + 1) + cellOf(value, origins[column], scales[column]);
      let slot = first + firstBins[cell];
      slot += +(bounds[slot] < value);
      if (bounds[slot] < value) slot = firstAtLeast(bounds, slot, first + firstBins[cell + 1], value);
      if (Number.isNaN(value) || (isCategorical[column] && bounds[slot] !== value))
        slot = starts[column + 1] - 1;
      bytes[row * denseColumns + column] = slot - first;
    }
  }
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
