import { COMMA_MARK, DOT, isDigit, MINUS } from './ascii.ts';
import { scanNumber } from './scan-number.ts';
import { COMMA, POINT } from './traits.ts';

const LONGEST_UNIT = 7;
const LONGEST_MASKED = 24;
export const NO_COMMON_UNIT = -1;

/** For a trimmed cell like `12.5 kg`, a positive hash of its unit. */
export function unitHash(bytes: Uint8Array, start: number, end: number): number {
  let at = bytes[start] === MINUS ? start + 1 : start;
  if (at === end || !isDigit(bytes[at])) return NO_COMMON_UNIT;
  while (at < end && (isDigit(bytes[at]) || bytes[at] === DOT || bytes[at] === COMMA_MARK)) at++;
  if (at === end || end - at > LONGEST_UNIT) return NO_COMMON_UNIT;
  let hash = 0;
  for (; at < end; at++) {
    if (isDigit(bytes[at])) return NO_COMMON_UNIT;
    hash = (Math.imul(hash, 31) + bytes[at]) | 0;
  }
  return (hash >>> 2) + 1;
}

/** A code with some of its digits hidden, such as `860xx` or `****-1234`. One x is a multiple: `2x`. */
export function isMasked(text: string): boolean {
  return (
    text.length <= LONGEST_MASKED &&
    /^[-\d ()xX*#•]+$/.test(text) &&
    /\d/.test(text) &&
    /[xX*#•]{2}|\d{3}[X*]/.test(text)
  );
}

/** The decimal mark that the number of such a cell shows, as a trait. */
export function markOfMeasure(bytes: Uint8Array, start: number, end: number): number {
  let at = end;
  while (at > start && !isDigit(bytes[at - 1])) at--;
  return scanNumber(bytes, start, at, false) & (POINT | COMMA);
}
