import { SPACE, TAB } from './ascii.ts';

/** The length in bytes of the space that starts at `at`, or 0. Spreadsheets write no-break and thin ones. */
export function spaceAt(bytes: Uint8Array, at: number): number {
  const byte = bytes[at];
  if (byte === SPACE || byte === TAB) return 1;
  if (byte === 0xc2) return bytes[at + 1] === 0xa0 ? 2 : 0;
  return byte === 0xe2 && bytes[at + 1] === 0x80 && (bytes[at + 2] === 0xaf || bytes[at + 2] === 0x89)
    ? 3
    : 0;
}

/** A quick test that spares most cells the two below. The cell is not empty. */
export function mayBePadded(bytes: Uint8Array, start: number, end: number): boolean {
  // Bytes past ASCII are negative as int8.
  return (bytes[start] << 24) >> 24 <= SPACE || (bytes[end - 1] << 24) >> 24 <= SPACE;
}

export function trimStart(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end) {
    const length = spaceAt(bytes, at);
    if (length === 0) break;
    at += length;
  }
  return at;
}

export function trimEnd(bytes: Uint8Array, start: number, end: number): number {
  let at = end;
  while (at > start) {
    let last = at - 1;
    while (last > start && (bytes[last] & 0xc0) === 0x80) last--;
    if (spaceAt(bytes, last) === 0) break;
    at = last;
  }
  return at;
}

/** The same spaces, for text that is decoded already. */
const SPACES = ' \t\u00a0\u2009\u202f';

export function withoutStartPadding(text: string): string {
  let start = 0;
  while (start < text.length && SPACES.includes(text[start])) start++;
  return text.slice(start);
}

export function withoutEndPadding(text: string): string {
  let end = text.length;
  while (end > 0 && SPACES.includes(text[end - 1])) end--;
  return text.slice(0, end);
}
