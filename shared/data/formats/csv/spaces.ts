// Tables whose values are set apart by spaces. Text has spaces too, so more is asked of them than of other separators.
import { scanDate } from '../cells/scan-date.ts';
import type { Gap } from './dialect.ts';
import type { CsvOptions } from './options.ts';
import { cellsOf, holdsNames, isRule, isValue, namesCategories, overValues } from './row-kinds.ts';
import { isBlank, mostNamesFound, regularity, type Sample, type SampleRow } from './sample.ts';
import { QUOTED } from './split.ts';

const LEAST_REGULARITY = 0.9;
/** Without a header, this share of the columns must hold numbers. */
const LEAST_VALUE_SHARE = 0.25;
const COMMENT = /^[#%]/;
const SENTENCE_END = /[a-z][.!?]$/i;
const DECIMAL_COMMA = /^[-+]?[\d.]+,\d+$/;
const ALIGNED_NUMBERS = /^ *(-?[\d.]+ +)*(-?[\d.]+ {2,}){2}/;

type SampleWith = (gap?: Gap) => Sample;

/** Two spaces in a row hold an empty value where that gives as regular a table. Otherwise they only align it. */
export function sampleAtSpaces(sampleWith: SampleWith): Sample {
  const samples = [sampleWith(), sampleWith(1), sampleWith(2)];
  const scores = samples.map((sample) => {
    const rows = evenRows(sample);
    const hasBlank = ({ cells }: SampleRow) => cells.slice(0, -1).some(isBlank);
    const hasTab = ({ cells, flags }: SampleRow) =>
      !(flags & QUOTED) && cells.some((cell) => /^\t|\t$/.test(cell));
    const isAligned = !sample.dialect.gap && (rows.every(hasBlank) || rows.some(hasTab));
    return sample.width < 2 || isAligned ? 0 : regularity({ ...sample, rows });
  });
  return samples[scores.indexOf(Math.max(...scores))];
}

/** The table that spaces give, if it is plainly one and `usual`, which the other separators give, is not. */
export function spacedTable(
  usual: Sample,
  sampleWith: SampleWith,
  { columns }: CsvOptions,
  expected: ReadonlySet<string>,
): Sample | undefined {
  // A pipeline that names only _c0 takes the lines apart itself.
  const named = expected.size === 1 && expected.has('_c0') ? 1 : mostNamesFound(usual, expected);
  if (usual.fault || named > 0 || usual.rows.filter(hasSpace).length < LEAST_REGULARITY * usual.rows.length)
    return undefined;
  const sample = sampleAtSpaces(sampleWith);
  const rows = evenRows(sample);
  if (sample.fault || sample.width < 2 || rows[0]?.cells.length !== sample.width) return undefined;
  if (regularity({ ...sample, rows }) < LEAST_REGULARITY || !isSplitByChance(usual, rows)) return undefined;
  if (columns) return columns.length === sample.width ? sample : undefined;
  return mostNamesFound(sample, expected) > 1 || isTable(sample) ? sample : undefined;
}

/** How many rows at the top are comments. One that names the columns, as NumPy writes it, is not counted. */
export function countComments({ rows, width }: Sample): number {
  const count = rows.findIndex((row) => !COMMENT.test(row.cells[0]));
  if (count <= 0) return 0;
  const { cells } = rows[count - 1];
  const data = rows[count].cells;
  // A column of row numbers may be named #.
  const fits =
    cells.length === width + Number(cells[0] === '#') || (cells.length === width && /^[01]$/.test(data[0]));
  return fits && data.some(isValue) ? count - 1 : count;
}

/** The header's names. R and pandas leave out the name of the first column, which names the rows. */
export function spacedNames({ cells }: SampleRow, data: readonly SampleRow[], width: number): string[] {
  if (cells[0] === '#' && cells.length === width + 1) return cells.slice(1);
  const rowNames = cellsOf(data, 0);
  const namesRows =
    cells.length > 1 &&
    cells.length === width - 1 &&
    new Set(rowNames).size === data.length &&
    data.every((row, i) => row.flags & QUOTED || /^\d+$/.test(rowNames[i]));
  return namesRows ? ['', ...cells] : cells;
}

/** The rows below any comments, with as many names in a header as it stands for. */
function evenRows(sample: Sample): SampleRow[] {
  const [top, ...below] = sample.rows.slice(countComments(sample));
  const data = below.filter((row) => !isRule(row));
  return top ? [{ ...top, cells: spacedNames(top, data, sample.width) }, ...data] : [];
}

/** Whether the usual separator, if there is one, is only a decimal comma, quoted text, or a tab among the spaces. */
function isSplitByChance(usual: Sample, spaced: SampleRow[]): boolean {
  const { delimiter } = usual.dialect;
  if (usual.width <= 1) return true;
  if (delimiter === '\t')
    return (
      regularity(usual) < LEAST_REGULARITY || usual.rows.every(({ cells }) => ALIGNED_NUMBERS.test(cells[0]))
    );
  const isInside = (cell: string) => !cell.startsWith(delimiter) && !cell.endsWith(delimiter);
  return spaced.every(({ cells, flags }) =>
    cells.every(
      (cell) => !cell.includes(delimiter) || DECIMAL_COMMA.test(cell) || (flags & QUOTED && isInside(cell)),
    ),
  );
}

/** As against one column of sentences, names, times or measures that happen to have equally many words. */
function isTable(sample: Sample): boolean {
  const [top, ...below] = evenRows(sample);
  const { width } = sample;
  if (below.every(({ cells }) => isDate(cells.join(' ')))) return false;
  if (below.filter(({ cells }) => SENTENCE_END.test(cells.at(-1) ?? '')).length * 2 > below.length)
    return false;
  const hasConstantWord = top.cells.some((_, column) => {
    const words = new Set(cellsOf(below, column));
    return words.size === 1 && ![...words].some(isValue);
  });
  if (width === 2 && hasConstantWord) return false;
  if (holdsNames(top, below) || (top.flags & QUOTED) !== 0) return true;
  // Two words over two words may be "full name" over names.
  if (width > 2 && namesCategories(top, below)) return true;
  const values = overValues(top, below).filter(Boolean).length;
  return values >= LEAST_VALUE_SHARE * width && (!hasConstantWord || values * 2 > width);
}

function hasSpace({ cells }: SampleRow): boolean {
  return cells.some((cell) => cell.includes(' '));
}

function isDate(text: string): boolean {
  return scanDate(Buffer.from(text, 'latin1'), 0, text.length) !== 0;
}
