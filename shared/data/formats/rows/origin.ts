import { quote, UserError } from '../../../errors.ts';
import type { LineFault } from '../csv/faults.ts';

export const DAYS_FROM_1900_TO_1904 = 1462;

/** What converted rows came from, and how they make a table. */
export interface Origin {
  format: 'json-lines' | 'json-array' | 'sheet';
  /** For each column of the table, the number that its cells are stored under. */
  columns: number[];
  sheet?: string;
  /** A sheet's header as it is stored, in Latin-1, to know it again where tables were pasted below one another. */
  header?: string;
  /** Whether the sheet was never calculated, so that a formula's 0 is no result. */
  isUncalculated?: boolean;
  /** Whether the sheet counts days from 1904. */
  is1904?: boolean;
}

/** A fault in converted rows. Its line is the file's own, and `row` counts rows from 1. */
export interface RowFault extends LineFault {
  row?: number;
}

/** A line may hold all the rows of an array. */
export function placeIn(
  origin: Pick<Origin, 'format' | 'sheet'> | undefined,
  line: number,
  row?: number,
): string {
  if (origin?.sheet !== undefined) return `sheet ${quote(origin.sheet)}, row ${line}`;
  return origin?.format === 'json-array' ? `line ${line} (row ${row})` : `line ${line}`;
}

export function rowError(
  { code, problem, line, row, column }: RowFault,
  file: string,
  origin: Pick<Origin, 'format' | 'sheet'>,
): UserError {
  return new UserError(code, `${file}, ${placeIn(origin, line, row)}: ${problem}`, { file, line, column });
}
