import { BACKSLASH, CR, END_OF_FILE, isPadding, LF, QUOTE } from '../ascii.ts';
import type { CsvOptions } from './options.ts';
import { type Fields, NO_BYTE, type Syntax } from './split.ts';

/** How many spaces it takes to set aligned values apart. With two, a value may hold single ones. */
export type Gap = 1 | 2;

export interface Dialect extends Required<Pick<CsvOptions, 'delimiter' | 'quote' | 'escape'>> {
  /** The delimiter is a space, and a run of spaces and tabs counts as one. */
  gap?: Gap;
}

const QUOTE_BYTES = { double: QUOTE, single: 0x27, none: NO_BYTE };

export function syntaxOf(dialect: Dialect): Syntax {
  return {
    delimiter: dialect.delimiter.charCodeAt(0),
    quote: QUOTE_BYTES[dialect.quote],
    escape: dialect.escape === 'backslash' ? BACKSLASH : NO_BYTE,
    gap: dialect.gap ?? 0,
  };
}

/** Writes a quoted field's value over its bytes, and returns the value's end. */
export function decodeQuoted(
  bytes: Uint8Array,
  start: number,
  end: number,
  { quote, escape: escapeByte }: Syntax,
  keepLineEnds: boolean,
): number {
  let to = start;
  for (let from = start; from < end; from++) {
    let byte = bytes[from];
    const next = from + 1 < end ? bytes[from + 1] : 0;
    if (byte === quote ? next === quote : byte === escapeByte && (next === quote || next === escapeByte)) {
      byte = bytes[++from];
    } else if (byte === CR && !keepLineEnds) {
      byte = LF;
      if (next === LF) from++;
    }
    bytes[to++] = byte;
  }
  return to;
}

/** Whether the fields from number `first` on hold only white space. */
export function areBlank(bytes: Uint8Array, fields: Fields, first: number): boolean {
  for (let field = first; field < fields.count; field++) {
    for (let at = fields.starts[field]; at < fields.ends[field]; at++) {
      if (!isPadding(bytes[at]) && bytes[at] !== END_OF_FILE) return false;
    }
  }
  return true;
}

/** An empty line or bare separators. A row of nulls is told from those by a pair of quotes. */
export function isBlankRecord(bytes: Uint8Array, fields: Fields): boolean {
  return fields.allFlags === 0 && areBlank(bytes, fields, 0);
}

/** The start of the line after the one that holds `at`, or the end of the bytes. */
export function nextLineStart(bytes: Uint8Array, at: number): number {
  let end = at;
  while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) end++;
  return Math.min(bytes.length, bytes[end] === CR && bytes[end + 1] === LF ? end + 2 : end + 1);
}
