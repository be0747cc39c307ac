// A decimal must become the double that its digits would, or `price = 0.1` fails. Spark's usual decimal(38, 18)
// has more digits than a double, so the division is done on pairs of doubles, which hold about 31.

import type { Leaf } from './schema.ts';
import { type StoredValues, storedWords } from './stored-values.ts';

const SPLITTER = 2 ** 27 + 1;

export function fillDecimals(
  stored: StoredValues,
  { physical, width }: Leaf,
  scale: number,
  out: Float64Array,
): void {
  const divisor = Number(`1e${scale}`);
  const divisorLow = Number(10n ** BigInt(scale) - BigInt(divisor));
  const { data, offsets } = stored;
  const words = physical === 'int32' || physical === 'int64' ? storedWords(stored) : undefined;
  for (let row = 0; row < out.length; row++) {
    let high = 0;
    let low = 0;
    if (words && physical === 'int32') high = words[row];
    else if (words) {
      const upper = words[2 * row + 1] * 2 ** 32;
      high = upper + (words[2 * row] >>> 0);
      low = (words[2 * row] >>> 0) - (high - upper);
    } else {
      // Big-endian two's complement.
      const start = offsets ? offsets[row] : row * width;
      const end = offsets ? offsets[row + 1] : start + width;
      if (start < end && data[start] > 127) high = -1;
      for (let at = start; at < end; at++) {
        const upper = high * 256;
        const lower = low * 256 + data[at];
        high = upper + lower;
        low = lower - (high - upper);
      }
    }
    out[row] = low === 0 && divisorLow === 0 ? high / divisor : divide(high, low, divisor, divisorLow);
  }
}

function divide(high: number, low: number, divisor: number, divisorLow: number): number {
  const quotient = high / divisor;
  const product = quotient * divisor;
  const remainder = high - product - productError(quotient, divisor, product) + low - quotient * divisorLow;
  return quotient + remainder / divisor;
}

/** What rounding took from `a * b`, by Dekker's splitting. */
function productError(a: number, b: number, product: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}
