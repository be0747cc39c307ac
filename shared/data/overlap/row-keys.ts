// Rows are known by hashes of their values, which no file name, order, shard or format changes.
// Versions store these hashes: a change here or in column-hashes.ts needs a new TRAINING_ROWS_FORMAT.

import { nameKey } from '../table/column.ts';
import type { Table } from '../table/table.ts';
import { hashColumns, ODD } from './column-hashes.ts';

export const KEY_RANGE = 2 ** 32;
const BANDS = 4;

export interface KeyedRows {
  rows: Uint32Array;
  /**
   * The first key is of all a row's columns. Each of the others leaves out one band of columns, so that a row is
   * still known after a correction.
   */
  keys: Uint32Array[];
  /** Of all rows, in any order. */
  checksum: number;
}

/** The columns behind each key. */
export function keyColumns(names: readonly string[]): (readonly string[])[] {
  const bands = bandsOf(names);
  if (bands.length === 1) return bands;
  return [names, ...bands.map((band) => names.filter((name) => !band.includes(name)))];
}

export function rowKeys(table: Table): Uint32Array[] {
  return keyRows(table, Array(keyColumns(table.names).length).fill(KEY_RANGE)).keys;
}

/** The rows of which any key is below its limit. `others` has columns that only the checksum covers. */
export function keyRows(table: Table, limits: readonly number[], others?: Table): KeyedRows {
  const names = bandsOf(table.names);
  const bands = Array.from({ length: BANDS }, (_, at) => hashColumns(table.keep(names[at] ?? [])));
  const whole = wholeKeys(bands);
  const allLimits = new Float64Array(BANDS + 1);
  allLimits.set(limits);
  const rows = new Uint32Array(rowsBelow(whole, bands, allLimits));
  return {
    rows,
    keys: limits.map((_, at) => rows.map((row) => whole[row] - (at === 0 ? 0 : bands[at - 1][row]))),
    checksum: checksumOf(whole, hashColumns(others ?? table.keep([]))),
  };
}

function bandsOf(names: readonly string[]): string[][] {
  const sorted = names.toSorted((a, b) => (nameKey(a) < nameKey(b) ? -1 : 1));
  const count = Math.max(1, Math.min(BANDS, names.length));
  return Array.from({ length: count }, (_, band) => sorted.filter((_, at) => at % count === band));
}

function wholeKeys([a, b, c, d]: Int32Array[]): Int32Array {
  const whole = new Int32Array(a.length);
  for (let row = 0; row < whole.length; row++) whole[row] = ODD + a[row] + b[row] + c[row] + d[row];
  return whole;
}

function rowsBelow(whole: Int32Array, [a, b, c, d]: Int32Array[], limits: Float64Array): number[] {
  const rows: number[] = [];
  for (let row = 0; row < whole.length; row++) {
    const key = whole[row];
    if (
      key >>> 0 < limits[0] ||
      (key - a[row]) >>> 0 < limits[1] ||
      (key - b[row]) >>> 0 < limits[2] ||
      (key - c[row]) >>> 0 < limits[3] ||
      (key - d[row]) >>> 0 < limits[4]
    )
      rows.push(row);
  }
  return rows;
}

function checksumOf(keys: Int32Array, factors: Int32Array): number {
  let checksum = 0;
  for (let row = 0; row < keys.length; row++)
    checksum = (checksum + Math.imul(keys[row], factors[row] | 1)) | 0;
  return checksum;
}
