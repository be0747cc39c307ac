// The kernel: finds the fields of one record. It works on bytes and integers alone.
import { LIMITS } from '../../../limits.ts';
import { CR, isPadding, LF, SPACE } from '../ascii.ts';
import { endOfAligned, skipPadding } from './aligned.ts';

/** Byte values, or NO_BYTE. Where `escape` is NO_BYTE, a quote inside quotes is doubled. */
export interface Syntax {
  delimiter: number;
  quote: number;
  escape: number;
  /** 0, or how many spaces set aligned values apart. */
  gap: number;
}
export const NO_BYTE = -1;

export const QUOTED = 1;
/** The field holds escapes or carriage returns, so its bytes are not yet its value. */
export const ENCODED = 2;
/** The field opens a quote that does not close at a field's end. It was split as unquoted text. */
export const STRAY = 4;
export const UNCLOSED = 8;
export const TOO_LONG = 16;
export const TOO_WIDE = 32;

/** After a run of ordinary bytes this long, the rest of it is searched natively, so far at a time. */
const SHORT_RUN_BYTES = 32;
const LEAP_BYTES = 2048;

/** The record goes on past the bytes at hand. */
export const INCOMPLETE = -1;

/** Field `i` is `starts[i]..ends[i]`, without its outer quotes. */
export class Fields {
  readonly starts = new Uint32Array(LIMITS.columns + 1);
  readonly ends = new Uint32Array(LIMITS.columns + 1);
  readonly flags = new Uint8Array(LIMITS.columns + 1);
  count = 0;
  /** Those of every field together. */
  allFlags = 0;
  /** How many lines the record covers. */
  lines = 0;
  /** Where its line end begins. */
  end = 0;
  /** What `findClosingQuote` passed on its way. */
  quotedFlags = 0;
  quotedLines = 0;
}

/**
 * Splits the record at `start` and returns where the next one begins. `isFinal` says that the file ends with
 * these bytes. Gives up, with TOO_WIDE, after `maxFields`.
 */
export function splitRecord(
  bytes: Uint8Array,
  start: number,
  isFinal: boolean,
  syntax: Syntax,
  maxFields: number,
  fields: Fields,
): number {
  const { delimiter, quote, gap } = syntax;
  const { starts, ends, flags } = fields;
  const length = bytes.length;
  const padding = delimiter === SPACE ? NO_BYTE : SPACE;
  let at = gap === 0 ? start : skipPadding(bytes, start);
  let count = 0;
  let allFlags = 0;
  let lines = 1;

  for (; ; at++) {
    let flag = 0;
    let open = at;
    let byte = at < length ? bytes[at] : LF;
    while (byte === padding) byte = ++open < length ? bytes[open] : LF;
    if (byte === quote) {
      const close = findClosingQuote(bytes, open + 1, syntax, fields);
      let after = close + 1;
      while (after < length && bytes[after] === padding) after++;
      if (close - open - 1 > LIMITS.fieldBytes) flag = STRAY | TOO_LONG;
      else if (after >= length && !isFinal) return INCOMPLETE;
      else if (close === length) flag = STRAY | UNCLOSED;
      else if (after < length && !endsField(bytes[after], syntax)) flag = STRAY;
      else {
        flag = QUOTED | fields.quotedFlags;
        lines += fields.quotedLines;
        starts[count] = open + 1;
        ends[count] = close;
        at = after;
      }
      allFlags |= flag;
    }
    if ((flag & QUOTED) === 0) {
      starts[count] = at;
      if (gap !== 0) at = endOfAligned(bytes, at, gap);
      else
        for (; at < length; at++) {
          byte = bytes[at];
          if (byte === delimiter || (byte <= 0x0d && (byte === 0x0a || byte === 0x0d))) break;
        }
      ends[count] = at;
    }
    flags[count++] = flag;
    if (gap !== 0) {
      at = skipPadding(bytes, at);
      if (at === length || bytes[at] === LF || bytes[at] === CR) break;
      at--;
    } else if (at === length || bytes[at] !== delimiter) break;
    if (count >= maxFields) {
      allFlags |= TOO_WIDE;
      break;
    }
  }

  fields.count = count;
  fields.allFlags = allFlags;
  fields.lines = lines;
  fields.end = at;
  if (at === length) return isFinal ? at : INCOMPLETE;
  if (bytes[at] !== CR) return at + 1;
  if (at + 1 === length) return isFinal ? length : INCOMPLETE;
  return bytes[at + 1] === LF ? at + 2 : at + 1;
}

function endsField(byte: number, { delimiter, gap }: Syntax): boolean {
  return byte === delimiter || (byte <= CR && (byte === LF || byte === CR || (gap !== 0 && isPadding(byte))));
}

/** Without one, returns the end of the bytes or a place just past the longest field allowed. */
function findClosingQuote(bytes: Uint8Array, start: number, syntax: Syntax, fields: Fields): number {
  const { quote, escape: escapeByte } = syntax;
  const stop = Math.min(bytes.length, start + LIMITS.fieldBytes + 1);
  let flags = 0;
  let lines = 0;
  let at = start;
  let leapFrom = start + SHORT_RUN_BYTES;
  for (; at < stop; at++) {
    const byte = bytes[at];
    if (byte > CR && byte !== quote && byte !== escapeByte) {
      if (at >= leapFrom) at = lastPlainByte(bytes, at, Math.min(stop, at + LEAP_BYTES), syntax);
      continue;
    }
    leapFrom = at + SHORT_RUN_BYTES;
    const next = at + 1 < bytes.length ? bytes[at + 1] : 0;
    if (byte === quote && (next !== quote || escapeByte !== NO_BYTE)) break;
    if (byte === LF) lines++;
    else if (byte === CR) {
      flags = ENCODED;
      if (next !== LF) lines++;
    } else if (byte > CR && (next === quote || next === escapeByte)) {
      flags = ENCODED;
      at++;
    }
  }
  fields.quotedFlags = flags;
  fields.quotedLines = lines;
  return at;
}

/** The last byte before the next quote, escape or line end, or before `stop`. */
function lastPlainByte(bytes: Uint8Array, start: number, stop: number, syntax: Syntax): number {
  const window = Buffer.from(bytes.buffer, bytes.byteOffset + start, stop - start);
  let length = window.length;
  for (const byte of [syntax.quote, syntax.escape, LF, CR]) {
    const found = byte === NO_BYTE ? -1 : window.indexOf(byte);
    if (found >= 0 && found < length) length = found;
  }
  return start + length - 1;
}
