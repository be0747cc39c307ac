// The fast path for numbers as programs write them. It leaves every other cell to scanNumber, its reference implementation.
import { COMMA_MARK, DOT, MINUS, ZERO } from './ascii.ts';
import type { Cells } from './cells.ts';
import { nearestDouble, POWERS_OF_TEN } from './decimal.ts';
import { COMMA, COMMA_OR_GROUP, FRACTION, NO_UNIT, NUMBER, POINT, POINT_OR_GROUP } from './traits.ts';

const INT_DIGITS = 9;

/**
 * Reads plain numbers into `values`, from row `from` for as long as their traits are among `allowed`, and
 * returns the row at which it stopped.
 */
export function readPlainNumbers(
  { bytes, starts, ends }: Cells,
  from: number,
  allowed: number,
  decimalComma: boolean,
  values: Float64Array,
): number {
  const mark = decimalComma ? COMMA_MARK : DOT;
  const certain = NUMBER | NO_UNIT | FRACTION | (decimalComma ? COMMA : POINT);
  const ambiguous = NUMBER | NO_UNIT | (decimalComma ? COMMA_OR_GROUP : POINT_OR_GROUP);
  const allowsCertain = (certain & ~allowed) === 0;
  const allowsAmbiguous = (ambiguous & ~allowed) === 0;
  if ((NUMBER | NO_UNIT) & ~allowed) return from;
  for (let row = from; row < starts.length; row++) {
    const end = ends[row];
    const negative = bytes[starts[row]] === MINUS;
    const start = negative ? starts[row] + 1 : starts[row];
    let at = start;
    let whole = 0;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 > 9) break;
      whole = (whole * 10 + digit) | 0;
    }
    const lead = at - start;
    if (lead === 0 || lead > INT_DIGITS || (lead > 1 && bytes[start] === ZERO)) return row;
    let value = whole;
    if (at < end) {
      const decimals = end - at - 1;
      if (bytes[at] !== mark || decimals === 0) return row;
      if (!(decimals === 3 && lead <= 3 && whole !== 0 ? allowsAmbiguous : allowsCertain)) return row;
      for (at++; at < end; at++) {
        const digit = bytes[at] - ZERO;
        if (digit >>> 0 > 9) return row;
        whole = (whole * 10 + digit) | 0;
      }
      value =
        lead + decimals <= INT_DIGITS
          ? whole / POWERS_OF_TEN[decimals]
          : nearestDouble(bytes, start, end, -decimals);
    }
    // Whether there is a negative zero depends on the type.
    if (negative && value === 0) return row;
    values[row] = negative ? -value : value;
  }
  return starts.length;
}
