// Tells a row of names, or of units, from a row of data, by the rows below it.
import { isBlank, type SampleRow } from './sample.ts';

const LONGEST_VALUE = 40;
/** A number, date, time or truth value, loosely: this only tells names from data. */
const VALUE = /^([-+($]*\.?\d[\d .,:/+\-TZe%)]*([ap]m)?|true|false)$/i;
const NULL_WORD = /^(na|n\/a|#n\/a|nan|null|none|\\n|\?)?$/i;
const UNIT_IN_BRACKETS = /^\s*[[(].*[\])]\s*$/;
const RULE = /^ *[-=]+ *$/;
/** No sentence: at most three words, and no full stop. */
const NAME = /^ *([^ .!?]+ ?){0,3} *$/;
/** In a column of categories, each value has at least this many rows on average. */
const ROWS_PER_CATEGORY = 10;

export function filled({ cells }: SampleRow): number {
  return cells.filter((cell) => !isBlank(cell)).length;
}

export function isValue(cell: string): boolean {
  return cell.length <= LONGEST_VALUE && VALUE.test(cell.trim());
}

export function isNull(cell: string): boolean {
  return NULL_WORD.test(cell.trim());
}

/** A column's cells that are not null. */
export function cellsOf(rows: readonly SampleRow[], column: number): string[] {
  return rows.map((row) => row.cells[column] ?? '').filter((cell) => !isNull(cell));
}

/** For each of the row's cells, whether the rows below hold values there and no text. */
export function overValues({ cells }: SampleRow, below: readonly SampleRow[]): boolean[] {
  return cells.map((_, column) => {
    const others = cellsOf(below, column);
    return others.length > 0 && others.every(isValue);
  });
}

function cellsOverValues(row: SampleRow, below: SampleRow[]): string[] {
  const over = overValues(row, below);
  return row.cells.filter((_, column) => over[column]);
}

export function holdsData(row: SampleRow, below: SampleRow[]): boolean {
  if (below.length === 0) return row.cells.filter(isValue).length * 2 >= filled(row);
  const cells = cellsOverValues(row, below).filter((cell) => !isNull(cell));
  return cells.length > 0 && cells.every(isValue);
}

export function holdsNames(row: SampleRow, below: SampleRow[]): boolean {
  const cells = cellsOverValues(row, below);
  return cells.length > 0 && !row.cells.some(isValue) && !cells.some(isNull);
}

/** For a table of text: short words that are, over each column of categories, none of its values. */
export function namesCategories({ cells }: SampleRow, below: SampleRow[]): boolean {
  if (cells.some((cell) => cell.length > LONGEST_VALUE || isValue(cell) || !NAME.test(cell))) return false;
  const named = cells.flatMap((cell, column) => {
    const others = cellsOf(below, column);
    const distinct = [...new Set(others)];
    const areCategories =
      distinct.length > 0 &&
      distinct.length * ROWS_PER_CATEGORY <= others.length &&
      distinct.every((value) => others.indexOf(value) !== others.lastIndexOf(value));
    return areCategories ? !isNull(cell) && !distinct.includes(cell) : [];
  });
  return named.length > 0 && named.every(Boolean);
}

/** Text over every column of numbers, and nothing over the others. */
export function holdsUnits(row: SampleRow, below: SampleRow[]): boolean {
  if (filled(row) < 2 || row.cells.some(isValue)) return false;
  const over = overValues(row, below);
  const isUnit = (cell: string, column: number) =>
    UNIT_IN_BRACKETS.test(cell) || (over[column] && !isNull(cell));
  return over.includes(true) && row.cells.every((cell, column) => isBlank(cell) || isUnit(cell, column));
}

/** The dashes with which SQL clients underline a header. */
export function isRule({ cells }: SampleRow): boolean {
  return cells.every((cell) => RULE.test(cell)) && cells.some((cell) => cell.trim().length > 2);
}
