import {
  APOSTROPHE,
  CLOSE,
  COMMA_MARK,
  DOT,
  isDigit,
  LOWER_CASE,
  LOWER_E,
  MINUS,
  OPEN,
  PLUS,
  SPACE,
  ZERO,
} from './ascii.ts';
import { nearestDouble } from './decimal.ts';
import { spaceAt, trimEnd, trimStart } from './padding.ts';
import { inEachCase, startsWith } from './spellings.ts';
import {
  BEYOND_EXACT,
  BEYOND_INT,
  COMMA,
  COMMA_OR_GROUP,
  FRACTION,
  LEADING_ZERO,
  NO_UNIT,
  NUMBER,
  PERCENT,
  POINT,
  POINT_OR_GROUP,
  TRAILING_MINUS,
  UNITS,
} from './traits.ts';

const MAX_INT = 2 ** 31 - 1;
const MAX_EXPONENT = 1e6;

const encoder = new TextEncoder();
const SIGNS = UNITS.map(({ unit, trait }) => ({ sign: encoder.encode(unit), trait }));
const TYPESET_MINUS = encoder.encode('−');
const TYPESET_APOSTROPHE = encoder.encode('’');
export const INFINITY = inEachCase('inf', 'infinity');

/** The value of the cell last scanned: returning it with the traits would cost an object a cell. */
export const scannedNumber = { value: Number.NaN };

/** The traits of a trimmed cell as a number, or 0. `decimalComma` matters only to `1.234` and `1,234`. */
export function scanNumber(bytes: Uint8Array, start: number, end: number, decimalComma: boolean): number {
  const bracketed = bytes[start] === OPEN && bytes[end - 1] === CLOSE;
  let from = bracketed ? start + 1 : start;
  const trailingMinus = bytes[end - 1] === MINUS;
  let to = bracketed || trailingMinus ? end - 1 : end;
  let sign = bracketed || trailingMinus ? -1 : 0;
  let unit = 0;
  // A sign and a currency may come in either order.
  while (from < to && !isDigit(bytes[from]) && bytes[from] !== DOT && bytes[from] !== COMMA_MARK) {
    const typeset = startsWith(bytes, from, TYPESET_MINUS);
    if (sign === 0 && (typeset || bytes[from] === MINUS || bytes[from] === PLUS)) {
      sign = bytes[from] === PLUS ? 1 : -1;
      from += typeset ? TYPESET_MINUS.length : 1;
    } else if (INFINITY.has(bytes, from, to) && unit === 0 && to === end) {
      scannedNumber.value = sign < 0 ? -Infinity : Infinity;
      return NUMBER | FRACTION;
    } else {
      const prefix = unit === 0 ? unitAt(bytes, from) : undefined;
      if (!prefix) return 0;
      unit = prefix.trait;
      from = trimStart(bytes, from + prefix.sign.length, to);
    }
  }
  if (unit === 0 && from < to && !isDigit(bytes[to - 1])) {
    let last = to - 1;
    while ((bytes[last] & 0xc0) === 0x80) last--;
    unit = unitAt(bytes, last)?.trait ?? 0;
    if (unit !== 0) to = trimEnd(bytes, from, last);
  }
  const traits = scanMagnitude(bytes, from, to, decimalComma, unit === PERCENT ? -2 : 0);
  // Accountants bracket a loss, but a bare "(1)" is more likely a label.
  const amount = unit !== 0 || (traits & (POINT | COMMA | POINT_OR_GROUP | COMMA_OR_GROUP)) !== 0;
  if (traits === 0 || (bracketed && !amount)) return 0;
  if (sign < 0) scannedNumber.value = -scannedNumber.value;
  const doubt = trailingMinus && !amount ? TRAILING_MINUS : 0;
  return traits | doubt | (unit === PERCENT ? FRACTION : 0) | (unit || NO_UNIT);
}

function scanMagnitude(bytes: Uint8Array, start: number, end: number, decimalComma: boolean, scale: number) {
  let lead = 0; // digits before the first mark
  let run = 0; // digits since the last mark
  let lastGroup = 3;
  let mark = 0;
  let groupMark = 0;
  let at = start;
  for (; at < end && (bytes[at] | LOWER_CASE) !== LOWER_E; at++) {
    if (isDigit(bytes[at])) {
      run++;
      continue;
    }
    if (mark === 0) lead = run;
    else {
      // Only the last mark can be the decimal one. Indian groups are pairs, but for the last: 12,34,567.
      if ((groupMark !== 0 && groupMark !== mark) || (run !== 3 && (run !== 2 || mark !== COMMA_MARK)))
        return 0;
      groupMark = mark;
      lastGroup = run;
    }
    run = 0;
    mark = bytes[at];
    if (mark === DOT || mark === COMMA_MARK || mark === APOSTROPHE) continue;
    const space = spaceAt(bytes, at);
    if (space === 0 && !startsWith(bytes, at, TYPESET_APOSTROPHE)) return 0;
    mark = space === 0 ? APOSTROPHE : SPACE;
    at += (space || TYPESET_APOSTROPHE.length) - 1;
  }
  if (mark === 0) lead = run;
  const exponent = at < end ? exponentOf(bytes, at + 1, end) : 0;
  if (lead + run === 0 || Number.isNaN(exponent)) return 0;

  const groupable = lead >= 1 && lead <= 3 && bytes[start] !== ZERO && at === end;
  let traits = NUMBER | (at < end ? FRACTION : 0) | (lead > 1 && bytes[start] === ZERO ? LEADING_ZERO : 0);
  let decimals = 0;
  if (mark === SPACE || mark === APOSTROPHE || (mark !== 0 && mark === groupMark)) {
    if (!groupable || run !== 3 || (groupMark !== 0 && groupMark !== mark)) return 0;
    traits |= mark === DOT ? COMMA : mark === COMMA_MARK ? POINT : 0;
  } else if (mark !== 0 && groupMark === 0 && groupable && run === 3) {
    traits |= mark === DOT ? POINT_OR_GROUP : COMMA_OR_GROUP;
    if (decimalComma === (mark === COMMA_MARK)) decimals = run;
  } else if (mark !== 0) {
    if ((groupMark !== 0 && (!groupable || lastGroup !== 3)) || (mark === COMMA_MARK && run === 0)) return 0;
    traits |= FRACTION | (mark === DOT ? POINT : COMMA);
    decimals = run;
  }
  const value = nearestDouble(bytes, start, at, exponent + scale - decimals);
  if (value === Infinity) return 0;
  scannedNumber.value = value;
  if (value <= MAX_INT || traits & FRACTION) return traits;
  return traits | BEYOND_INT | (value > Number.MAX_SAFE_INTEGER ? BEYOND_EXACT : 0);
}

function exponentOf(bytes: Uint8Array, start: number, end: number): number {
  const first = bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start;
  let exponent = first < end ? 0 : Number.NaN;
  for (let at = first; at < end; at++) {
    if (!isDigit(bytes[at])) return Number.NaN;
    exponent = Math.min(exponent * 10 + bytes[at] - ZERO, MAX_EXPONENT);
  }
  return bytes[start] === MINUS ? -exponent : exponent;
}

function unitAt(bytes: Uint8Array, at: number) {
  for (const entry of SIGNS) if (startsWith(bytes, at, entry.sign)) return entry;
  return undefined;
}
