// The hot loops. Each is written out, since a loop shared through a callback is several times slower, and
// none branches on the data. NaN equals itself and is greater than any other number, as in Spark.
import { rowMask } from './node.ts';

type Values = Float64Array;

export function add(a: Values, b: Values, out: Values): void {
  for (let i = 0, x = rowMask(a), y = rowMask(b); i < out.length; i++) out[i] = a[i & x] + b[i & y];
}

export function subtract(a: Values, b: Values, out: Values): void {
  for (let i = 0, x = rowMask(a), y = rowMask(b); i < out.length; i++) out[i] = a[i & x] - b[i & y];
}

export function multiply(a: Values, b: Values, out: Values): void {
  for (let i = 0, x = rowMask(a), y = rowMask(b); i < out.length; i++) out[i] = a[i & x] * b[i & y];
}

export function divide(a: Values, b: Values, out: Values): void {
  for (let i = 0, x = rowMask(a), y = rowMask(b); i < out.length; i++) out[i] = a[i & x] / b[i & y];
}

export function floorDivide(a: Values, b: Values, out: Values): void {
  for (let i = 0, x = rowMask(a), y = rowMask(b); i < out.length; i++)
    out[i] = Math.floor(a[i & x] / b[i & y]);
}

export function truncateDivide(a: Values, b: Values, out: Values): void {
  for (let i = 0, x = rowMask(a), y = rowMask(b); i < out.length; i++)
    out[i] = Math.trunc(a[i & x] / b[i & y]) + 0;
}

export function less(a: Values, b: Values, out: Values): void {
  for (let i = 0, x = rowMask(a), y = rowMask(b); i < out.length; i++) {
    const left = a[i & x];
    out[i] = Number.isNaN(left) ? 0 : 1 - +(left >= b[i & y]);
  }
}

export function lessOrEqual(a: Values, b: Values, out: Values): void {
  for (let i = 0, x = rowMask(a), y = rowMask(b); i < out.length; i++) {
    const right = b[i & y];
    out[i] = Number.isNaN(right) ? 1 : +(a[i & x] <= right);
  }
}

export function equal(a: Values, b: Values, out: Values): void {
  for (let i = 0, x = rowMask(a), y = rowMask(b); i < out.length; i++) {
    const left = a[i & x];
    out[i] = Number.isNaN(left) ? +Number.isNaN(b[i & y]) : +(left === b[i & y]);
  }
}

export function either(a: Values, b: Values, out: Values): void {
  for (let i = 0, x = rowMask(a), y = rowMask(b); i < out.length; i++) out[i] = a[i & x] | b[i & y];
}

/** Turns -0 into 0, and says whether every value is within the limit. */
export function settleIntegers(values: Values, limit: number): boolean {
  let within = true;
  for (let i = 0; i < values.length; i++) {
    values[i] += 0;
    if (Math.abs(values[i]) > limit) within = false;
  }
  return within;
}
