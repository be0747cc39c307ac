// The first rows of a file as strings, from which its dialect and header are told.
import { asBuffer } from '../../../bytes.ts';
import { LIMITS } from '../../../limits.ts';
import { nameKey } from '../../table/column.ts';
import { type Dialect, decodeQuoted, isBlankRecord, syntaxOf } from './dialect.ts';
import { type LineFault, limitPassed } from './faults.ts';
import { ENCODED, Fields, INCOMPLETE, STRAY, splitRecord } from './split.ts';

const SAMPLED_ROWS = 100;
const ROWS_SEARCHED_FOR_NAMES = 30;
/** Titles are mostly lone fields, and may outnumber the rows of a short table. */
const LONE_FIELD_WEIGHT = 0.25;

export interface Head {
  bytes: Uint8Array;
  /** Whether these are all of the file's bytes. */
  isFinal: boolean;
}

export interface SampleRow {
  /** One character for each byte, since the encoding is still open. */
  cells: string[];
  flags: number;
  start: number;
  end: number;
  next: number;
  /** From 0 at the sample's start. */
  line: number;
  nextLine: number;
}

export interface Sample {
  dialect: Dialect;
  rows: SampleRow[];
  /** How many fields most rows have. */
  width: number;
  /** The limit that ended the sample early. */
  fault?: LineFault;
}

const fields = new Fields();

export function sampleRows({ bytes, isFinal }: Head, start: number, dialect: Dialect): Sample {
  const syntax = syntaxOf(dialect);
  const buffer = asBuffer(bytes);
  const rows: SampleRow[] = [];
  let fault: LineFault | undefined;
  for (let at = start, line = 0; at < bytes.length && rows.length < SAMPLED_ROWS; ) {
    const next = splitRecord(bytes, at, isFinal, syntax, LIMITS.columns, fields);
    if (next === INCOMPLETE) break;
    fault = limitPassed(fields, at, line);
    if (fault) break;
    if (!isBlankRecord(bytes, fields)) {
      const text = buffer.toString('latin1', at, fields.end);
      const cells: string[] = [];
      for (let field = 0; field < fields.count; field++) {
        const cell = text.slice(fields.starts[field] - at, fields.ends[field] - at);
        cells.push(fields.flags[field] & ENCODED ? decoded(cell, dialect) : cell);
      }
      const { allFlags: flags, end, lines } = fields;
      rows.push({ cells, flags, start: at, end, next, line, nextLine: line + lines });
    }
    line += fields.lines;
    at = next;
  }
  return { dialect, rows, width: usualWidth(rows), fault };
}

function decoded(cell: string, dialect: Dialect): string {
  const bytes = Buffer.from(cell, 'latin1');
  return bytes.toString('latin1', 0, decodeQuoted(bytes, 0, bytes.length, syntaxOf(dialect), false));
}

export function usualWidth(rows: readonly SampleRow[]): number {
  const weights = new Map<number, number>();
  let usual = 0;
  for (const { cells } of rows) {
    const weight = (weights.get(cells.length) ?? 0) + (cells.length > 1 ? 1 : LONE_FIELD_WEIGHT);
    weights.set(cells.length, weight);
    if (weight >= (weights.get(usual) ?? 0)) usual = cells.length;
  }
  return usual;
}

/** The share of rows that have the usual width and sound quotes. */
export function regularity({ rows, width }: Sample): number {
  const regular = rows.filter((row) => row.cells.length === width && !(row.flags & STRAY));
  return regular.length / Math.max(1, rows.length);
}

export function topRows({ rows }: Sample): SampleRow[] {
  return rows.slice(0, ROWS_SEARCHED_FOR_NAMES);
}

export function mostNamesFound(sample: Sample, expected: ReadonlySet<string>): number {
  return Math.max(0, ...topRows(sample).map((row) => namesFound(row, expected)));
}

export function isBlank(cell: string): boolean {
  return /^[ \t]*$/.test(cell);
}

/** How many cells there are up to the last one that holds something. */
export function extent({ cells }: SampleRow): number {
  return cells.findLastIndex((cell) => !isBlank(cell)) + 1;
}

/** How many of the expected columns, given by `nameKey`, the row names. */
export function namesFound({ cells }: SampleRow, expected: ReadonlySet<string>): number {
  if (expected.size === 0) return 0;
  const found = new Set<string>();
  for (const cell of cells) {
    const text = /[\x80-\xff]/.test(cell) ? Buffer.from(cell, 'latin1').toString() : cell;
    const key = nameKey(text.trim());
    if (expected.has(key)) found.add(key);
  }
  return found.size;
}
