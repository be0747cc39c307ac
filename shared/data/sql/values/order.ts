import type { Cell } from '../expression.ts';

/** Spark's order for two values of one type: text by code point, and NaN after every other number. */
export function compareCells(a: Cell, b: Cell): number {
  if (typeof a === 'string' && typeof b === 'string') return compareText(a, b);
  const [x, y] = [Number(a), Number(b)];
  if (Number.isNaN(x) || Number.isNaN(y)) return +Number.isNaN(x) - +Number.isNaN(y);
  return x < y ? -1 : +(x > y);
}

// JavaScript's own order is by UTF-16 unit, which puts emoji before U+E000 to U+FFFF.
function compareText(a: string, b: string): number {
  if (a === b) return 0;
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** The smallest double that is greater than a finite one. */
export function nextAbove(value: number): number {
  const double = Float64Array.of(value + 0);
  new BigInt64Array(double.buffer)[0] += value < 0 ? -1n : 1n;
  return double[0];
}
