// A decimal is held as the double nearest to it and rounded to its scale after each operation, which is exact
// for up to 15 significant digits.
import type { DecimalType } from '../expression.ts';

export const MAX_PRECISION = 38;
const MIN_ADJUSTED_SCALE = 6;

/** Spark gives up digits after the point to keep those before it. */
export function boundedDecimal(precision: number, scale: number): DecimalType {
  if (precision <= MAX_PRECISION) return { precision, scale };
  const kept = Math.max(MAX_PRECISION - (precision - scale), Math.min(scale, MIN_ADJUSTED_SCALE));
  return { precision: MAX_PRECISION, scale: kept };
}

/** Null if the value has too many digits before the point. */
export function toDecimal(value: number, { precision, scale }: DecimalType): number | null {
  const rounded = roundTo(value, scale, 'half-up');
  return Math.abs(rounded) < powerOfTen(precision - scale) ? rounded + 0 : null;
}

// `10 ** n` is not always the nearest double.
const EXACT_POWERS = 22;
const POWERS = Array.from({ length: MAX_PRECISION + 1 }, (_, n) => Number(`1e${n}`));
export const powerOfTen = (n: number): number => POWERS[n];

export type Rounding = 'half-up' | 'half-even';

/** Rounds the number as it is printed, like Java's BigDecimal: 2.675 becomes 2.68. Never gives -0. */
export function roundTo(value: number, scale: number, rounding: Rounding): number {
  if (!Number.isFinite(value)) return value;
  if (scale >= 0 && Number.isInteger(value)) return value + 0;
  if (scale >= 0 && scale <= EXACT_POWERS) {
    const scaled = value * POWERS[scale];
    const nearest = Math.round(scaled);
    // Only a value within rounding error of a half needs its digits.
    const isClear = Math.abs(scaled - nearest) < 0.5 - 2 * Number.EPSILON * Math.abs(scaled);
    if (isClear) return nearest / POWERS[scale] + 0;
  }
  const { digits, point } = digitsOf(value);
  const kept = point + scale;
  if (kept >= digits.length) return value + 0;
  if (kept < 0) return 0;
  const head = BigInt(digits.slice(0, kept));
  const dropped = digits.slice(kept);
  const up = dropped === '5' && rounding === 'half-even' ? head % 2n === 1n : dropped >= '5';
  return Math.sign(value) * Number(`${up ? head + 1n : head}e${-scale}`) + 0;
}

/** The shortest digits that identify the number, and how many of them stand before the point. */
export function digitsOf(value: number): { digits: string; point: number } {
  const [mantissa, exponent] = Math.abs(value).toExponential().split('e');
  return { digits: mantissa.replace('.', ''), point: Number(exponent) + 1 };
}
