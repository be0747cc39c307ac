// pandas writes the code 1 as 1.0 once its column has a gap.
import { DOT, isDigit, ZERO } from './ascii.ts';

/** Where the digits of `12` or `12.0` end. Any other text ends at `end`. */
export function endOfWholeNumber(bytes: Uint8Array, start: number, end: number): number {
  return bytes[end - 1] === ZERO && bytes[end - 2] === DOT && areDigits(bytes, start, end - 2)
    ? end - 2
    : end;
}

export function areDigits(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (!isDigit(bytes[at])) return false;
  return start < end;
}
