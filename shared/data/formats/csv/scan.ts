// Turns a run of records into the cells of some columns. Surveys, shards and request bodies all come through
// here, so they agree on what a row is.
import { isUtf8 } from 'node:buffer';
import { LIMITS } from '../../../limits.ts';
import { BACKSLASH } from '../ascii.ts';
import type { Cells } from '../cells/cells.ts';
import { CellGrid, type CellRequest } from './cell-grid.ts';
import { areBlank, isBlankRecord, syntaxOf } from './dialect.ts';
import { markLength, UTF_8_MARK } from './encoding.ts';
import {
  type LineFault,
  limitPassed,
  raggedRow,
  recordTooLong,
  strayQuote,
  unclosedQuote,
  unnamedValues,
  warnOnce,
} from './faults.ts';
import type { CsvLayout } from './layout.ts';
import { plainRecordAdder } from './plain-records.ts';
import { recodeCells } from './recode.ts';
import type { Head } from './sample.ts';
import { Fields, INCOMPLETE, NO_BYTE, STRAY, splitRecord, TOO_WIDE, UNCLOSED } from './split.ts';

export const BAD_ROW_EXAMPLES = 5;

export interface ScanRequest extends CellRequest {
  skipBadRows?: boolean;
  /** The scan ends before a row past this many. */
  maxRows?: number;
  /** The columns whose encoding is never questioned. */
  optional?: readonly number[];
}

export interface Scan {
  rows: number;
  cells: Cells[];
  /** Of each row. Lines count from 0 at `start`. */
  rowLines: Uint32Array;
  /** Where the next record begins, and on which line. */
  end: number;
  lines: number;
  /** For each bad row, how many good ones came before it. */
  badRows: number[];
  /** The first few. Unless bad rows are skipped, the first ended the scan. */
  badRowFaults: LineFault[];
  /** What ended the scan whether or not bad rows are skipped. */
  fault?: LineFault;
  warnings: LineFault[];
  /** Lines passed over that could be rows of nulls: bare separators or, in a lone column, nothing. */
  emptyRows: number;
  usedOtherEscape: boolean;
}

// Scratch space for the one scan that a thread runs at a time.
const usualFields = new Fields();
const otherFields = new Fields();

/** Returns nothing if the last record needs more bytes. Never writes to the bytes. */
export function scanRecords({ bytes, isFinal }: Head, request: ScanRequest): Scan | undefined {
  const { layout, start, stop, maxRows = -1 } = request;
  const usualSyntax = syntaxOf(layout);
  const otherSyntax = { ...usualSyntax, escape: usualSyntax.escape === NO_BYTE ? BACKSLASH : NO_BYTE };
  const grid = new CellGrid(bytes, request);
  const addPlainRecords = request.maxRows === undefined ? plainRecordAdder(bytes, request, grid) : undefined;
  const scan = emptyScan();
  let at = start;
  let line = 0;

  while (at < stop) {
    if (addPlainRecords) {
      ({ at, line } = addPlainRecords(at, line));
      if (at >= stop) break;
    }
    let fields = usualFields;
    let next = splitRecord(bytes, at, isFinal, usualSyntax, layout.maxFields, fields);
    let isSound = next !== INCOMPLETE && isSoundRecord(bytes, fields, layout);
    if (!isSound && next !== INCOMPLETE && layout.eitherEscape && fields.allFlags !== 0) {
      const otherNext = splitRecord(bytes, at, isFinal, otherSyntax, layout.maxFields, otherFields);
      if (otherNext === INCOMPLETE) next = INCOMPLETE;
      else if (isSoundRecord(bytes, otherFields, layout)) {
        [fields, next, isSound] = [otherFields, otherNext, true];
        scan.usedOtherEscape = true;
      }
    }
    // Followed to its end only now: under the wrong escape, each row could run on through all the later ones.
    if (next !== INCOMPLETE && fields.allFlags & TOO_WIDE) {
      next = splitRecord(bytes, at, isFinal, usualSyntax, LIMITS.columns, fields);
    }
    if (next === INCOMPLETE) {
      if (bytes.length - at <= LIMITS.recordBytes) return undefined;
      scan.fault = recordTooLong(line);
    } else if (!isSound || next - at > LIMITS.fieldBytes) scan.fault = limitPassed(fields, at, line);
    if (scan.fault) break;

    if (isBlankRecord(bytes, fields)) {
      if (fields.count > 1 || (layout.names.length === 1 && next < bytes.length)) scan.emptyRows++;
    } else if (repeatsHeader(bytes, at, fields.end, layout.header)) {
      // Files that were joined end to end.
    } else if (
      !isSound &&
      (fields.allFlags & UNCLOSED || !(hasTableWidth(bytes, fields, layout) || fillsUnnamed(fields, layout)))
    ) {
      if (scan.badRows.push(grid.rows) <= BAD_ROW_EXAMPLES)
        scan.badRowFaults.push(badRow(fields, layout, line));
      if (!request.skipBadRows) break;
    } else {
      if (grid.rows === maxRows) break;
      if (!isSound) warnOnce(scan.warnings, fields.allFlags & STRAY ? strayQuote(line) : unnamedValues(line));
      grid.addRow(fields, fields === otherFields || layout.lateEscapes ? otherSyntax : usualSyntax, line);
    }
    line += fields.lines;
    at = next;
  }

  scan.rows = grid.rows;
  scan.cells = grid.cells();
  scan.rowLines = grid.lines;
  scan.end = at;
  scan.lines = line;
  if (!isUtf8(bytes.subarray(start, at))) recode(scan, request);
  return scan;
}

/** Whether a record could be one of the table's own, judged by its width and quotes. */
export function isSoundRecord(bytes: Uint8Array, fields: Fields, layout: CsvLayout): boolean {
  return (fields.allFlags & (STRAY | TOO_WIDE)) === 0 && hasTableWidth(bytes, fields, layout);
}

function hasTableWidth(bytes: Uint8Array, fields: Fields, { names, maxFields }: CsvLayout): boolean {
  if (fields.count <= names.length) return fields.count === names.length;
  return fields.count <= maxFields && areBlank(bytes, fields, names.length);
}

function fillsUnnamed({ count, allFlags }: Fields, { hasUnnamed, maxFields }: CsvLayout): boolean {
  return hasUnnamed === true && count === maxFields && (allFlags & STRAY) === 0;
}

function badRow(fields: Fields, layout: CsvLayout, line: number): LineFault {
  return fields.allFlags & UNCLOSED ? unclosedQuote(line) : raggedRow(fields, layout.names.length, line);
}

function repeatsHeader(bytes: Uint8Array, start: number, end: number, header: string | undefined): boolean {
  if (header === undefined) return false;
  const from = end - header.length;
  if (from !== start && (from !== start + UTF_8_MARK.length || markLength(bytes, start) === 0)) return false;
  for (let i = 0; i < header.length; i++) if (bytes[from + i] !== header.charCodeAt(i)) return false;
  return true;
}

function recode(scan: Scan, { layout, columns, optional }: ScanRequest): void {
  scan.cells = scan.cells.map((cells, i) => {
    const { value, warnings, fault } = recodeCells(cells, layout, scan.rowLines);
    if (optional?.includes(columns[i])) return value;
    scan.warnings.push(...warnings);
    if (fault) scan.fault ??= { ...fault, column: layout.names[columns[i]] };
    return value;
  });
}

const NO_LINES = new Uint32Array(0);

function emptyScan(): Scan {
  return {
    rows: 0,
    cells: [],
    rowLines: NO_LINES,
    end: 0,
    lines: 0,
    badRows: [],
    badRowFaults: [],
    fault: undefined,
    warnings: [],
    emptyRows: 0,
    usedOtherEscape: false,
  };
}
