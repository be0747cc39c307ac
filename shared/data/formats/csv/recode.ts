// Values that turn out not to be UTF-8. Each is dealt with where it is used, so a late one is never missed and an
// unused one never matters.

import { isUtf8 } from 'node:buffer';
import { asBuffer } from '../../../bytes.ts';
import { quote } from '../../../errors.ts';
import { FIRST_NON_ASCII } from '../ascii.ts';
import type { Cells } from '../cells/cells.ts';
import { decodeWith } from './encoding.ts';
import { type LineFault, warnOnce } from './faults.ts';

/** Western text has no long runs of accented letters, nor the five bytes that Windows-1252 leaves out. */
const NOT_WESTERN = /[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]/;
const JUDGED_BYTES = 65_536;
/** Western files have at most one odd line to this many others that are not UTF-8. */
const WESTERN_LINES_TO_ONE = 10;
const FEWEST_FOREIGN_LINES = 3;
/** Of the bytes of a value that is Western text but for a damaged word. */
const MOST_NON_ASCII_SHARE = 0.25;

/** What is known of the values that are not UTF-8. */
export interface CodePage {
  /** `source.encoding`. Without it, they are tried as Windows-1252. */
  encoding?: string;
  /** Whether those near the start of the file look like Western text, if there are enough to tell. */
  isWestern?: boolean;
}

export function codePageOf(head: Uint8Array, encoding: string | undefined): CodePage {
  const judged = asBuffer(head.subarray(0, JUDGED_BYTES));
  if (encoding !== undefined || isUtf8(judged)) return { encoding };
  const lines = judged.toString('latin1').split(/[\r\n]+/);
  const recoded = lines.filter((line) => !isUtf8(Buffer.from(line, 'latin1')));
  const odd = recoded.filter((line) => NOT_WESTERN.test(line)).length;
  if (recoded.length - odd >= Math.max(1, odd) * WESTERN_LINES_TO_ONE) return { isWestern: true };
  return odd >= FEWEST_FOREIGN_LINES ? { isWestern: false } : {};
}

export interface Recoded<Value> {
  value: Value;
  /** A guess that the user must hear of. */
  warning?: LineFault;
  /** No guess was good enough. */
  fault?: LineFault;
}

/** One value that need not be valid UTF-8. */
export function recodeText(
  bytes: Uint8Array,
  { encoding, isWestern }: CodePage,
  line: number,
): Recoded<string> {
  const buffer = asBuffer(bytes);
  if (isUtf8(bytes)) return { value: buffer.toString() };
  if (encoding !== undefined) {
    const value = buffer.toString();
    const problem = `${quote(value)} holds bytes that are not UTF-8; they were read as �. Check source.encoding.`;
    return { value, warning: { code: 'encoding', problem, line } };
  }
  const latin1 = buffer.toString('latin1');
  if (!NOT_WESTERN.test(latin1)) {
    // UTF-8 with a stray byte keeps its other letters.
    const value = latin1.replace(/[\x80-\xff]+/g, (run) => {
      const letters = Buffer.from(run, 'latin1');
      return /^[\xc2-\xc5\xe2]/.test(run) && isUtf8(letters) ? letters.toString() : asWindows1252(run);
    });
    const problem = `the text is not UTF-8 and was read as Windows-1252: ${quote(value)}. Set source.encoding to confirm or correct that.`;
    return { value, warning: { code: 'encoding', problem, line } };
  }
  const value = asWindows1252(latin1);
  const nonAscii = bytes.filter((byte) => byte >= FIRST_NON_ASCII).length;
  if (isWestern ?? nonAscii < MOST_NON_ASCII_SHARE * bytes.length) {
    const word = asWindows1252(latin1.split(' ').find((part) => NOT_WESTERN.test(part)) ?? latin1);
    const problem = `${quote(value)} is not UTF-8, and as Windows-1252, which it was read as, it holds the unlikely ${quote(word)}. Correct it if it is damaged, or set source.encoding.`;
    return { value, warning: { code: 'garbled-text', problem, line } };
  }
  const problem = `the text is not UTF-8, and as Windows-1252 it would read ${quote(value)}. Save it as UTF-8, or set source.encoding (such as windows-1252, windows-1251, shift_jis or gbk).`;
  return { value, fault: { code: 'encoding', problem, line } };
}

function asWindows1252(latin1: string): string {
  return latin1.replace(/[\x80-\x9f]/g, (byte) =>
    decodeWith('windows-1252', Uint8Array.of(byte.charCodeAt(0))),
  );
}

/** The same cells in valid UTF-8, with the first fault, and the first warning of each kind, among them. */
export function recodeCells(
  cells: Cells,
  codePage: CodePage,
  lines: Uint32Array,
): { value: Cells; warnings: LineFault[]; fault?: LineFault } {
  const rows = cells.starts.length;
  if (cells.starts.every((_, row) => isAsciiCell(cells, row))) return { value: cells, warnings: [] };
  const starts = new Uint32Array(rows);
  const ends = new Uint32Array(rows);
  let bytes = new Uint8Array(0);
  let length = 0;
  const warnings: LineFault[] = [];
  let fault: LineFault | undefined;
  for (let row = 0; row < rows; row++) {
    let cell = cells.bytes.subarray(cells.starts[row], cells.ends[row]);
    if (!isAsciiCell(cells, row) && !isUtf8(cell)) {
      const recoded = recodeText(cell, codePage, lines[row]);
      fault ??= recoded.fault;
      if (recoded.warning) warnOnce(warnings, recoded.warning);
      cell = Buffer.from(recoded.value);
    }
    if (length + cell.length > bytes.length) {
      const grown = new Uint8Array(2 * length + cell.length);
      grown.set(bytes);
      bytes = grown;
    }
    bytes.set(cell, length);
    starts[row] = length;
    length += cell.length;
    ends[row] = length;
  }
  return { value: { bytes, starts, ends }, warnings, fault };
}

function isAsciiCell({ bytes, starts, ends }: Cells, row: number): boolean {
  for (let at = starts[row]; at < ends[row]; at++) if (bytes[at] >= FIRST_NON_ASCII) return false;
  return true;
}
