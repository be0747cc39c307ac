import type { UserError } from '../../errors.ts';
import type { ScalarColumn, VectorColumn } from '../table/column.ts';
import type { Table } from '../table/table.ts';

/** What a format's reader makes of a shard. */
export interface PartRows {
  rows: number;
  /** One for each of the shard's columns that the file has. */
  columns: (ReadColumn | undefined)[];
  verbatim?: Table;
  lines?: Float64Array;
  emptyRows: number;
  /** For each row that could not be split, how many rows came before it. */
  badRows: number[];
  badRowErrors: UserError[];
}

export interface ReadColumn {
  column: ScalarColumn | VectorColumn;
  /** In ascending order. */
  unreadable: number[];
  explain(row: number): UserError;
}
