// Finds where the table begins among the first rows: titles, then perhaps a header and units, then data.

import { nameKey } from '../../table/column.ts';
import type { CsvOptions } from './options.ts';
import {
  cellsOf,
  filled,
  holdsData,
  holdsNames,
  holdsUnits,
  isRule,
  isValue,
  namesCategories,
} from './row-kinds.ts';
import { extent, isBlank, namesFound, type Sample, type SampleRow } from './sample.ts';
import { countComments } from './spaces.ts';

const MOST_TITLE_ROWS = 30;
const FEWEST_ROWS_BELOW_UNITS = 3;
const NUMBERED_COLUMN = /^_c\d+$/;

export interface TableStart {
  titles: SampleRow[];
  header?: SampleRow;
  /** A row of dashes below the header. */
  rule?: SampleRow;
  units?: SampleRow;
  data: SampleRow[];
}

export function findTableStart(
  sample: Sample,
  options: CsvOptions,
  expected: ReadonlySet<string>,
): TableStart {
  const names = options.columns ? new Set(options.columns.map(nameKey)) : expected;
  const first = options.skipLines === undefined ? countTitles(sample, options, names) : 0;
  const titles = sample.rows.slice(0, first);
  const [top, ...below] = sample.rows.slice(first);
  if (!(options.header ?? isHeader(top, below, options, names))) return { titles, data: [top, ...below] };
  const rule = below.length > 1 && isRule(below[0]) ? below.shift() : undefined;
  const hasUnits = below.length > FEWEST_ROWS_BELOW_UNITS && holdsUnits(below[0], below.slice(1));
  return { titles, header: top, rule, units: hasUnits ? below.shift() : undefined, data: below };
}

function isHeader(
  row: SampleRow,
  below: SampleRow[],
  options: CsvOptions,
  names: ReadonlySet<string>,
): boolean {
  const found = namesFound(row, names);
  if (options.columns) {
    const isReplaced = holdsNames(row, below) || namesCategories(row, below);
    return found * 2 > names.size || isReplaced || namesSome(row, below, options.columns);
  }
  if (found > 0) return true;
  const expectsNumbered = [...names].some((name) => NUMBERED_COLUMN.test(name));
  return !holdsData(row, below) || (countsUp(row) && !expectsNumbered);
}

/** Whether a cell is its own column's name, which is none of that column's values, and no cell is a number. */
function namesSome({ cells }: SampleRow, below: SampleRow[], columns: readonly string[]): boolean {
  const isName = (cell: string, column: number) =>
    nameKey(cell.trim()) === nameKey(columns[column] ?? '') && !cellsOf(below, column).includes(cell);
  return cells.some(isName) && !cells.some(isValue);
}

function countTitles(sample: Sample, options: CsvOptions, names: ReadonlySet<string>): number {
  const { rows, width, dialect } = sample;
  // The words of a comment would pass for a full row.
  if (dialect.delimiter === ' ' && countComments(sample) > 0) return countComments(sample);
  const candidates = rows.slice(0, MOST_TITLE_ROWS + 1);
  const fullExtent = Math.max(...rows.filter((row) => row.cells.length === width).map(extent));
  const isFull = (row: SampleRow) => filled(row) + (isBlank(row.cells[0]) ? 1 : 0) >= fullExtent;
  const found = candidates.map((row) => namesFound(row, names));
  const most = Math.max(...found);
  const named = candidates.findIndex((row, i) => most > 0 && found[i] === most && isFull(row));
  // A single name below a full row is more likely a value.
  if (named >= 0 && (most > 1 || !candidates.slice(0, named).some(isFull))) return named;
  if (most > 1) return found.indexOf(most);

  const mayLackHeader =
    options.header === false || (options.columns !== undefined && options.header !== true);
  const isTitle = (row: SampleRow, i: number): boolean => {
    if (i === candidates.length - 1 || isFull(row) || found[i] > 0) return false;
    if (mayLackHeader) return row.cells.length * 2 <= width;
    const [next, ...below] = rows.slice(i + 1);
    if (row.cells.length === width && holdsData(row, [next, ...below])) return false;
    // Right above the data stands the header, even if it is too short for them.
    if (filled(row) > 1 && next.line === row.nextLine && holdsData(next, below)) return false;
    const standsApart = extent(row) < fullExtent && next.line > row.nextLine;
    return filled(row) * 2 <= fullExtent || standsApart || (isFull(next) && holdsNames(next, below));
  };
  const first = candidates.findIndex((row, i) => !isTitle(row, i));
  return first === MOST_TITLE_ROWS ? 0 : first;
}

/** Years, or the 0, 1, 2 that pandas writes for columns without names. */
function countsUp({ cells }: SampleRow): boolean {
  const numbers = cells.filter(isValue).map(Number);
  const isYear = numbers[0] >= 1900 && numbers[0] <= 2100;
  const fromZero = numbers[0] === 0 && numbers.length > 2;
  return (
    numbers.length > 1 && (isYear || fromZero) && numbers.every((number, i) => number === numbers[0] + i)
  );
}

/** As in Spark, a column without a name is `_c` and its position, and each duplicate gets its position appended. */
export function distinctNames(cells: readonly string[]): { names: string[]; repeated: string[] } {
  const given = cells.map((cell, position) => cell.trim().normalize() || `_c${position}`);
  const uses = new Map<string, number>();
  for (const name of given) uses.set(nameKey(name), (uses.get(nameKey(name)) ?? 0) + 1);
  const repeated: string[] = [];
  const names = given.map((name, position) => {
    if (uses.get(nameKey(name)) === 1) return name;
    repeated.push(name);
    let distinct = `${name}${position}`;
    while (uses.has(nameKey(distinct))) distinct += '_';
    uses.set(nameKey(distinct), 0);
    return distinct;
  });
  return { names, repeated };
}
