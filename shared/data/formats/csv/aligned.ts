// Values that runs of spaces and tabs set apart.
import { CR, isPadding, LF, SPACE } from '../ascii.ts';

export function skipPadding(bytes: Uint8Array, start: number): number {
  let at = start;
  while (at < bytes.length && isPadding(bytes[at])) at++;
  return at;
}

/** Where an unquoted value ends. With a gap of 2, a lone space between words belongs to it. */
export function endOfAligned(bytes: Uint8Array, start: number, gap: number): number {
  const isWord = (at: number) =>
    at < bytes.length && !isPadding(bytes[at]) && bytes[at] !== LF && bytes[at] !== CR;
  let at = start;
  while (isWord(at) || (gap > 1 && bytes[at] === SPACE && isWord(at + 1))) at++;
  return at;
}
