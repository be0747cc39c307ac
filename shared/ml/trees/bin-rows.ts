import { takeCodes, takeLists } from '../../data/table/take.ts';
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

export function binRows(bins: Bins, { offsets, indices, values }: FeatureRows): BinnedRows {
  const { denseColumns, starts, zeroBins, features } = bins;
  const columns = columnsByFeature(bins);
  const rows = offsets.length - 1;
  const bytes = new Uint8Array(rows * denseColumns);
  const ends = new Uint32Array(rows + 1);
  const slots = new Int32Array(denseColumns < features.length ? offsets[rows] - offsets[0] : 0);
  let entries = 0;
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < denseColumns; column++)
      bytes[row * denseColumns + column] = zeroBins[column];
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const column = columns[indices[at]];
      if (column < 0) continue;
      const bin = binOf(bins, column, values[at]);
      if (column < denseColumns) bytes[row * denseColumns + column] = bin;
      else if (bin !== zeroBins[column]) slots[entries++] = starts[column] + bin;
    }
    ends[row + 1] = entries;
  }
  return { rows, bytes, offsets: ends, slots: slots.slice(0, entries) };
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
