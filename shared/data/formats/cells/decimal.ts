// Decimal digits to the nearest double, mostly without making a string.
import { ZERO } from './ascii.ts';

const EXACT_DIGITS = 15;
const PAIRED_DIGITS = 19;
const MAX_EXACT_POWER = 22;
const SPLITTER = 2 ** 27 + 1;
/** Far more than the relative error of a correction, and far less than would matter to most roundings. */
const DOUBT = 2 ** -40;

export const POWERS_OF_TEN = Float64Array.from({ length: MAX_EXACT_POWER + 1 }, (_, n) => Number(`1e${n}`));

/** The digits in `bytes[start..end]`, whatever lies between them, times 10 to the `exponent`. */
export function nearestDouble(bytes: Uint8Array, start: number, end: number, exponent: number): number {
  let head = 0;
  let tail = 0;
  let digits = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9 || (digits === 0 && digit === 0)) continue;
    if (++digits <= EXACT_DIGITS) head = head * 10 + digit;
    else tail = tail * 10 + digit;
  }
  if (Math.abs(exponent) <= MAX_EXACT_POWER) {
    // Both operands are exact, so the one operation rounds correctly.
    if (digits <= EXACT_DIGITS) {
      return exponent < 0 ? head / POWERS_OF_TEN[-exponent] : head * POWERS_OF_TEN[exponent];
    }
    if (digits <= PAIRED_DIGITS && exponent <= 0) {
      const value = divide(head, POWERS_OF_TEN[digits - EXACT_DIGITS], tail, POWERS_OF_TEN[-exponent]);
      if (!Number.isNaN(value)) return value;
    }
  }
  const text = new TextDecoder().decode(bytes.subarray(start, end));
  return Number(`${text.replace(/\D/g, '')}e${exponent}`);
}

/** (head × scale + tail) / divisor, corrected by the exact remainder; NaN if it is too near a tie to tell. */
function divide(head: number, scale: number, tail: number, divisor: number): number {
  const high = head * scale;
  const low = productError(head, scale) + tail;
  const quotient = high / divisor;
  const correction = (high - quotient * divisor - productError(quotient, divisor) + low) / divisor;
  const value = quotient + correction * (1 + DOUBT);
  return value === quotient + correction * (1 - DOUBT) ? value : Number.NaN;
}

/** What rounding takes from a × b (Dekker's product). */
function productError(a: number, b: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
