// Vectors and matrices of doubles. Reference implementations: shared/ml/linalg/vectors.ts and cholesky.ts.
import { doubleAt, setDouble } from './arrays';

/** The address of item `i`. */
export function doublesFrom(array: usize, i: i32): usize {
  return array + (usize(i) << 3);
}

export function dot(a: usize, b: usize, length: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let i = 0;
  for (; i < length - 3; i += 4) {
    const x = doublesFrom(a, i);
    const y = doublesFrom(b, i);
    low = f64x2.add(low, f64x2.mul(v128.load(x), v128.load(y)));
    high = f64x2.add(high, f64x2.mul(v128.load(x, 16), v128.load(y, 16)));
  }
  low = f64x2.add(low, high);
  let sum = f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1);
  for (; i < length; i++) sum += doubleAt(a, i) * doubleAt(b, i);
  return sum;
}

/** target = a + factor × b. The target may be either of them. */
export function plusScaled(target: usize, a: usize, factor: f64, b: usize, length: i32): void {
  const factors = f64x2.splat(factor);
  let i = 0;
  for (; i < length - 1; i += 2) {
    const scaled = f64x2.mul(factors, v128.load(doublesFrom(b, i)));
    v128.store(doublesFrom(target, i), f64x2.add(v128.load(doublesFrom(a, i)), scaled));
  }
  if (i < length) setDouble(target, i, doubleAt(a, i) + factor * doubleAt(b, i));
}

/** target = a × b, item by item. */
export function multiply(target: usize, a: usize, b: usize, length: i32): void {
  let i = 0;
  for (; i < length - 1; i += 2)
    v128.store(doublesFrom(target, i), f64x2.mul(v128.load(doublesFrom(a, i)), v128.load(doublesFrom(b, i))));
  if (i < length) setDouble(target, i, doubleAt(a, i) * doubleAt(b, i));
}

/** Subtracts from each run of `count` values their mean. */
export function centreRuns(values: usize, length: i32, count: i32): void {
  for (let start = 0; start < length; start += count) {
    const run = doublesFrom(values, start);
    let sum = 0.0;
    for (let k = 0; k < count; k++) sum += doubleAt(run, k);
    const mean = sum / f64(count);
    for (let k = 0; k < count; k++) setDouble(run, k, doubleAt(run, k) - mean);
  }
}

/** Overwrites the lower triangle of a symmetric A with the L of A = LLᵀ. False unless A is positive definite. */
export function factorCholesky(matrix: usize, size: i32): bool {
  for (let i = 0; i < size; i++) {
    const line = doublesFrom(matrix, i * size);
    solveLower(matrix, size, line, i);
    const rest = doubleAt(line, i) - dot(line, line, i);
    if (!(rest > 0)) return false;
    setDouble(line, i, sqrt(rest));
  }
  return true;
}

/** (LLᵀ)⁻¹x, in place. */
export function solveFactored(factor: usize, size: i32, x: usize): void {
  solveLower(factor, size, x, size);
  for (let i = size - 1; i >= 0; i--) {
    const line = doublesFrom(factor, i * size);
    const value = doubleAt(x, i) / doubleAt(line, i);
    setDouble(x, i, value);
    plusScaled(x, x, -value, line, i);
  }
}

/** The first `count` values of L⁻¹x, in place. */
function solveLower(factor: usize, size: i32, x: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const line = doublesFrom(factor, i * size);
    setDouble(x, i, (doubleAt(x, i) - dot(line, x, i)) / doubleAt(line, i));
  }
}
