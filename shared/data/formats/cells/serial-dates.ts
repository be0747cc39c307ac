// Spreadsheets keep a date as days since 30 December 1899, and save it so where the cell has lost its format.
import { COMMA_MARK, DOT, isDigit, ZERO } from './ascii.ts';
import type { Cells } from './cells.ts';
import { trimEnd, trimStart } from './padding.ts';
import { scanNumber, scannedNumber } from './scan-number.ts';

const SERIAL_OF_1970 = 25_569;
const SECONDS_A_DAY = 86_400;
const DIGITS = 5;
const DATE_WORDS = new Set(['date', 'datetime', 'timestamp', 'dob', 'birthday']);

/** `orderDate` is, `update` and `sales_to_date` are not. */
export function isNamedAsDate(name: string): boolean {
  const words = name.split(/[^a-zA-Z]+|(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());
  return words.some((word, at) => DATE_WORDS.has(word) && !(at > 1 && words[at - 1] === 'to'));
}

export function countSerials({ bytes, starts, ends }: Cells): number {
  let serials = 0;
  for (let row = 0; row < starts.length; row++) {
    const start = trimStart(bytes, starts[row], ends[row]);
    if (isSerial(bytes, start, trimEnd(bytes, start, ends[row]))) serials++;
  }
  return serials;
}

/** From 10000 to 59999, which is 1927 to 2064, with or without a fraction. */
function isSerial(bytes: Uint8Array, start: number, end: number): boolean {
  if (end - start < DIGITS || bytes[start] === ZERO || bytes[start] > ZERO + 5) return false;
  for (let at = start; at < end; at++) {
    const fits = at === start + DIGITS ? bytes[at] === DOT || bytes[at] === COMMA_MARK : isDigit(bytes[at]);
    if (!fits) return false;
  }
  return true;
}

/** The value of a trimmed cell, or NaN. The fraction is saved with few digits, so it is rounded to the second. */
export function readSerial(
  bytes: Uint8Array,
  start: number,
  end: number,
  type: 'date' | 'timestamp',
): number {
  if (!isSerial(bytes, start, end) || scanNumber(bytes, start, end, false) === 0) return Number.NaN;
  const seconds = Math.round((scannedNumber.value - SERIAL_OF_1970) * SECONDS_A_DAY);
  return type === 'date' ? Math.floor(seconds / SECONDS_A_DAY) : seconds * 1e6;
}
