// JSON and sheets are converted once into rows of this form, which can be read from any row's start. Their cells
// then get their types by the rules of CSV.
//
//   row:  line (u32), number (u32), length of its cells (u32), cells
//   cell: column (u16), kind (u8), length (u32), UTF-8
//
// A null has no cell, so a row needn't know of the columns that appear after it.

export const ROW_HEADER_BYTES = 12;
export const CELL_HEADER_BYTES = 7;

export const TEXT = 0;
/** Written with a decimal point, whatever the conventions of the text around it. */
export const NUMBER = 1;
/** A JSON list or a vector of Spark's, as it was written. */
export const LIST = 2;
/** A sheet's `#N/A` and the like. It is null. */
export const ERROR = 3;
/** A formula that may never have been calculated: it has no result, or the 0 that some writers put in its place. */
export const UNCALCULATED = 4;
/** What is wrong with the row. It is the row's only cell. */
export const FAULT = 5;

/** The column that holds a JSON row's own text, for batch scoring. */
export const SOURCE_COLUMN = 0xffff;

/** A place at which the rows can be cut, and how many come before it. */
export interface Mark {
  offset: number;
  rows: number;
}
