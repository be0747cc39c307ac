import type { Table } from '../table/table.ts';
import { takeCodes, takeValues } from '../table/take.ts';

/** Rows of one file that remember where they came from. */
export interface Rows {
  table: Table;
  /** Each row's number in its file, from 0. */
  numbers: Float64Array;
  /** Tells apart the copies of a row drawn with replacement. */
  copies?: Int32Array;
}

export function takeFrom({ table, numbers, copies }: Rows, rows: Uint32Array): Rows {
  return {
    table: table.take(rows),
    numbers: takeValues(numbers, rows),
    copies: copies && takeCodes(copies, rows),
  };
}

/** `rows` is ascending and has no repeats. */
export function keepOnly(from: Rows, rows: Uint32Array): Rows {
  return rows.length === from.table.rows ? from : takeFrom(from, rows);
}
