// All that must be known of a CSV file before any run of its bytes can be read alone.

import { asBuffer } from '../../../bytes.ts';
import { quote, UserError, type Warning } from '../../../errors.ts';
import { LIMITS } from '../../../limits.ts';
import { counted } from '../../../words.ts';
import { nameKey } from '../../table/column.ts';
import { refuseUnlessDelimitedText } from '../detect.ts';
import { type Dialect, nextLineStart } from './dialect.ts';
import { markLength } from './encoding.ts';
import { faultError, faultWarning, recordTooLong } from './faults.ts';
import { describeGuesses } from './guess-warnings.ts';
import { distinctNames, findTableStart, type TableStart } from './header.ts';
import type { CsvOptions } from './options.ts';
import { type CodePage, codePageOf, recodeText } from './recode.ts';
import { extent, type Head, isBlank, type SampleRow, usualWidth } from './sample.ts';
import { sniffDialect } from './sniff.ts';
import { spacedNames } from './spaces.ts';
import { QUOTED } from './split.ts';

const FEWEST_SAMPLED_ROWS = 5;
/** Excel's way to name the separator. */
const SEPARATOR_LINE = /^"?sep=([^\w"\r\n\x80-\xff])"?[,;\t ]*(\r|\n|$)/i;
const SEPARATOR_LINE_BYTES = 256;

export interface CsvLayout extends Dialect, CodePage {
  names: string[];
  /** More than the names where rows end in separators. */
  maxFields: number;
  /** The header and the rows all have `maxFields`, so a row that fills the last ones is not ragged. */
  hasUnnamed?: true;
  /** Which spaces an unquoted value loses. */
  trim: 'none' | 'start' | 'both';
  /** The header's bytes as Latin-1, to know it again where files were joined end to end. */
  header?: string;
  /** Whether a row that makes no sense is tried with the other kind of escape. */
  eitherEscape: boolean;
  /** That happened, and showed backslash escapes, only after the rows from which `escape` was told. */
  lateEscapes?: boolean;
}

export interface CsvStart {
  layout: CsvLayout;
  /** The offset and line number of the first row of data. */
  offset: number;
  line: number;
  warnings: Warning[];
}

export interface LayoutRequest {
  /** For messages. */
  name: string;
  options: CsvOptions;
  /** Names that the header is likely to hold. They settle what the bytes alone leave open. */
  expected: readonly string[];
}

/** Returns nothing if it needs a longer head. A file with no text gets a layout without names. */
export function detectLayout(head: Head, request: LayoutRequest): CsvStart | undefined {
  const { name, options } = request;
  const expected = new Set(request.expected.map(nameKey));
  refuseUnlessDelimitedText(name, head.bytes.subarray(markLength(head.bytes)));
  const { offset, line, delimiter } = skipPreamble(head.bytes, options);
  const sample = sniffDialect(head, offset, { ...options, delimiter }, expected);
  if (sample.fault) throw faultError(sample.fault, name, line);
  if (sample.rows.length < FEWEST_SAMPLED_ROWS && !head.isFinal) {
    if (head.bytes.length <= LIMITS.recordBytes) return undefined;
    if (sample.rows.length === 0) throw faultError(recordTooLong(0), name, line);
  }

  const table = sample.rows.length > 0 ? findTableStart(sample, options, expected) : { titles: [], data: [] };
  const { header, rule, units, data }: TableStart = table;
  const warnings = describeGuesses(table, request, line);
  const codePage = codePageOf(head.bytes, options.encoding);
  const names = columnNames(table, { ...sample.dialect, ...codePage }, request, line, warnings);
  const width = usualWidth(data);
  const above = units ?? rule ?? header;
  const isSpaced = options.trim === undefined && hasSpacedSeparators(header ? [header, ...data] : data);
  return {
    layout: {
      ...sample.dialect,
      names,
      maxFields: Math.max(names.length, header?.cells.length ?? 0, paddedWidth(data, names.length)),
      ...(width > names.length && width === header?.cells.length && { hasUnnamed: true }),
      trim: options.trim ? 'both' : isSpaced ? 'start' : 'none',
      header:
        header && names.length > 1
          ? asBuffer(head.bytes).toString('latin1', header.start, header.end)
          : undefined,
      eitherEscape: options.escape === undefined,
      ...codePage,
    },
    offset: above?.next ?? data[0]?.start ?? head.bytes.length,
    line: line + (above?.nextLine ?? data[0]?.line ?? 0),
    warnings,
  };
}

/**
 * For a file that a model is to score. The model's options describe its training files, so they apply only
 * where the file does not name the model's inputs without them.
 */
export function detectLayoutToScore(head: Head, request: LayoutRequest): CsvStart | undefined {
  const { delimiter, columns, header, skipLines, ...others } = request.options;
  if ((delimiter ?? columns ?? header ?? skipLines) === undefined) return detectLayout(head, request);
  const expected = new Set(request.expected.map(nameKey));

  const plain = detectLayout(head, { ...request, options: others });
  if (!plain) return undefined;
  const found = plain.layout.names.filter((name) => expected.has(nameKey(name))).length;
  const namesInputs = plain.layout.header !== undefined && found >= Math.min(2, expected.size);
  return namesInputs ? plain : detectLayout(head, request);
}

function skipPreamble(
  bytes: Uint8Array,
  options: CsvOptions,
): { offset: number; line: number; delimiter?: string } {
  let offset = markLength(bytes);
  const named = SEPARATOR_LINE.exec(
    asBuffer(bytes).toString('latin1', offset, offset + SEPARATOR_LINE_BYTES),
  );
  const lines = Math.max(options.skipLines ?? 0, named ? 1 : 0);
  for (let line = 0; line < lines; line++) offset = nextLineStart(bytes, offset);
  return { offset, line: lines + 1, delimiter: named?.[1] ?? options.delimiter };
}

function columnNames(
  { header, data }: TableStart,
  reading: Dialect & CodePage,
  { name: file, options }: LayoutRequest,
  firstLine: number,
  warnings: Warning[],
): string[] {
  const width = usualWidth(data);
  if (options.columns) {
    const { length } = options.columns;
    if (data.length > 0 && width !== length && paddedWidth(data, length) === 0) {
      const problem = `source.columns has ${counted(length, 'name')}, but the rows of ${file} have ${counted(width, 'field')}.`;
      throw new UserError('column-count', `${problem} Name every column, or set source.delimiter.`, { file });
    }
    return distinctNames(options.columns).names;
  }
  if (!header) return distinctNames(Array(width).fill('')).names;

  const given = reading.delimiter === ' ' ? spacedNames(header, data, width) : header.cells;
  const used = Math.max(
    extent({ ...header, cells: given }),
    ...data.filter((row) => row.cells.length === given.length).map(extent),
  );
  const cells = given.slice(0, used).map((cell) => {
    if (!/[\x80-\xff]/.test(cell)) return cell;
    const { value, warning, fault } = recodeText(Buffer.from(cell, 'latin1'), reading, header.line);
    if (fault) throw faultError(fault, file, firstLine);
    if (warning) warnings.push(faultWarning(warning, file, firstLine));
    return value;
  });
  const { names, repeated } = distinctNames(cells);
  if (repeated.length > 0) {
    const message = `${file} has several columns named ${quote(repeated[0])}. Each got its position, from 0, appended to its name.`;
    warnings.push({ code: 'duplicate-columns', message });
  }
  return names;
}

/** The rows' usual width if all that they have beyond the columns is separators, else 0. */
function paddedWidth(rows: SampleRow[], columns: number): number {
  const width = usualWidth(rows);
  const padded = rows.filter((row) => row.cells.length === width && extent(row) <= columns);
  return width > columns && padded.length * 2 > rows.length ? width : 0;
}

/** `a, b, c` on every row: the spaces belong to the separators. Quoted cells do not show theirs. */
function hasSpacedSeparators(rows: SampleRow[]): boolean {
  const isSpaced = (cell: string) => cell.startsWith(' ');
  const showsSpaces = ({ cells, flags }: SampleRow) => {
    const later = cells.slice(1).filter((cell) => !isBlank(cell));
    return flags & QUOTED ? later.some(isSpaced) : later.length > 0 && later.every(isSpaced);
  };
  const deniesSpaces = (row: SampleRow) => !(row.flags & QUOTED) && extent(row) > 1 && !showsSpaces(row);
  return rows.length > 1 && showsSpaces(rows[0]) && !rows.some(deniesSpaces);
}
