// Text is taken for UTF-8 unless its first bytes or `source.encoding` say otherwise.

import { isAscii, isUtf8 } from 'node:buffer';
import { asBuffer } from '../../../bytes.ts';
import { quote, UserError } from '../../../errors.ts';
import { FIRST_NON_ASCII } from '../ascii.ts';

export const UTF_8 = 'utf-8';
export const UTF_8_MARK = Uint8Array.of(0xef, 0xbb, 0xbf);

const BYTE_ORDER_MARKS = [
  ['efbbbf', UTF_8],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];
const SAMPLED_BYTES = 4096;
const LONGEST_SEQUENCE = 4;

/** What the bytes themselves show comes before what was declared, since one folder may hold both kinds. */
export function detectEncoding(head: Uint8Array, declared: string | undefined): string {
  const start = asBuffer(head).toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  const shown = marked?.[1] ?? unmarkedUtf16(head);
  if (shown) return shown;
  if (declared === undefined || namesUtf8(declared)) return UTF_8;
  return showsUtf8(head) ? UTF_8 : declared;
}

export function unknownEncoding(encoding: string): UserError {
  return new UserError(
    'unknown-encoding',
    `source.encoding ${quote(encoding)} is not known. Use a name such as utf-8, windows-1252, windows-1251, shift_jis or gbk.`,
  );
}

export function markLength(bytes: Uint8Array, at = 0): number {
  return UTF_8_MARK.every((byte, i) => bytes[at + i] === byte) ? UTF_8_MARK.length : 0;
}

export function decodeWith(encoding: string, bytes: Uint8Array): string {
  const decoder = new TextDecoder(encoding);
  // Unless they stream, some releases of Node decode Windows-1252 as Latin-1, which loses € and curly quotes.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function namesUtf8(encoding: string): boolean {
  return /^utf[-_]?8([-_]?(sig|bom))?$/i.test(encoding);
}

/** The head may end inside a character. */
function showsUtf8(head: Uint8Array): boolean {
  let end = head.length;
  while (end > Math.max(0, head.length - LONGEST_SEQUENCE) && head[end - 1] >= FIRST_NON_ASCII) end--;
  for (; end <= head.length; end++) {
    const whole = head.subarray(0, end);
    if (isUtf8(whole) && !isAscii(whole)) return true;
  }
  return false;
}

/** In UTF-16 every ASCII character, and so every separator, has a zero byte on the same side. */
function unmarkedUtf16(head: Uint8Array): string | undefined {
  const sample = head.subarray(0, SAMPLED_BYTES);
  if (!sample.includes(0)) return undefined;
  let littleEndian = 0;
  let bigEndian = 0;
  let lineEnds = 0;
  for (let at = 0; at + 1 < sample.length; at += 2) {
    const [first, second] = [sample[at], sample[at + 1]];
    if (first !== 0 && second === 0) littleEndian++;
    if (first === 0 && second !== 0) bigEndian++;
    // Two ASCII characters side by side, one a line feed, are 8-bit text with some NULs in it.
    if (first !== 0 && second !== 0 && (first === 0x0a || second === 0x0a)) lineEnds++;
  }
  const most = Math.max(littleEndian, bigEndian);
  const plain =
    most >= Math.max(2, sample.length / 32) && Math.min(littleEndian, bigEndian) + 4 * lineEnds <= most / 4;
  if (!plain) return undefined;
  return littleEndian > bigEndian ? 'utf-16le' : 'utf-16be';
}
