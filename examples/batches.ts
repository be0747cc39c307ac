import type { NumberColumn, NumberType, StringColumn } from '../shared/data/table/column.ts';
import { Dictionary } from '../shared/data/table/dictionary.ts';
import type { Table } from '../shared/data/table/table.ts';

export interface SyntheticOptions {
  rows: number;
  seed?: number;
  /** Rows in each table. The data is the same whatever this is. */
  batchRows?: number;
}

export function* inBatches(
  rows: number,
  batchRows: number,
  makeBatch: (firstRow: number, rows: number) => Table,
): Generator<Table> {
  for (let first = 0; first < rows; first += batchRows)
    yield makeBatch(first, Math.min(batchRows, rows - first));
}

export function numbers(type: NumberType, rows: number): NumberColumn {
  return { type, values: new Float64Array(rows) };
}

export function categories(names: readonly string[], rows: number): StringColumn {
  return { type: 'string', codes: new Int32Array(rows), dictionary: Dictionary.ofStrings(names) };
}
