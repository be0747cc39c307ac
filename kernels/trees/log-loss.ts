// Reference implementation: logLoss in shared/ml/losses/boosting.ts. Both kernels take an even count of rows, write
// their gradients and curvatures on the grid for sums up to `totalWeight`, and give their loss.
import { doubleAt } from '../arrays';
import { gridShift, onGrid } from './rows';

/** log2(e), ln(2), a shift that rounds to whole numbers and adds a double's bias, the least exponent, 1/n! from 2. */
const CONSTANTS = memory.data<f64>([
  Math.LOG2E,
  Math.LN2,
  6755399441056767.0,
  -700,
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
  1.0 / 362880,
  1.0 / 3628800,
]);
/** A product of so many factors of at most 2 is finite. */
const PRODUCT_ROWS = 1000;

function constant(index: usize): v128 {
  return v128.load_splat<f64>(CONSTANTS + (index << 3));
}

/** Of numbers that are at most 0, to twelve digits. */
export function exp(exponents: v128, one: v128): v128 {
  const x = f64x2.pmax(exponents, constant(3));
  const shifted = f64x2.add(f64x2.mul(x, constant(0)), constant(2));
  const r = f64x2.sub(x, f64x2.mul(f64x2.sub(shifted, constant(2)), constant(1)));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = f64x2.add(f64x2.add(one, r), f64x2.mul(r2, line(4, r)));
  const middle = f64x2.add(line(6, r), f64x2.mul(r2, line(8, r)));
  const high = f64x2.add(line(10, r), f64x2.mul(r2, constant(12)));
  const series = f64x2.add(low, f64x2.mul(r4, f64x2.add(middle, f64x2.mul(r4, high))));
  return f64x2.mul(series, i64x2.shl(shifted, 52));
}

function line(index: usize, r: v128): v128 {
  return f64x2.add(constant(index), f64x2.mul(r, constant(index + 1)));
}

function storePairs(at: usize, gradients: v128, curvatures: v128, shift: v128): void {
  v128.store(at, onGrid(v128.shuffle<f64>(gradients, curvatures, 0, 2), shift));
  v128.store(at, onGrid(v128.shuffle<f64>(gradients, curvatures, 1, 3), shift), 16);
}

export function deriveBinomial(
  count: i32,
  labels: usize,
  weights: usize,
  margins: usize,
  pairs: usize,
  totalWeight: f64,
): f64 {
  const one = f64x2.splat(1);
  const zero = f64x2.splat(0);
  const shift = gridShift(f64x2.splat(totalWeight));
  let loss = 0.0;
  for (let done = 0; done < count; done += PRODUCT_ROWS) {
    // A logarithm costs more than the rest of a row, so rows of weight 1 share one.
    let product = one;
    let errors = zero;
    let otherWeights = zero;
    const end = usize(min(count, done + PRODUCT_ROWS)) << 3;
    // In a loop of their own, more of these long chains of arithmetic overlap.
    for (let at = usize(done) << 3; at < end; at += 16) {
      const margin = v128.load(margins + at);
      v128.store(pairs + (at << 1), exp(f64x2.pmin(margin, f64x2.sub(zero, margin)), one));
    }
    for (let at = usize(done) << 3; at < end; at += 16) {
      const weight = v128.load(weights + at);
      const label = v128.load(labels + at);
      const sign = f64x2.sub(one, f64x2.add(label, label));
      const error = f64x2.mul(sign, v128.load(margins + at));
      const odds = v128.load(pairs + (at << 1));
      const likely = f64x2.div(one, f64x2.add(one, odds));
      const unlikely = f64x2.mul(odds, likely);
      const miss = v128.bitselect(likely, unlikely, f64x2.gt(error, zero));
      const gradients = f64x2.mul(f64x2.mul(weight, sign), miss);
      storePairs(pairs + (at << 1), gradients, f64x2.mul(f64x2.mul(weight, likely), unlikely), shift);
      const isOne = f64x2.eq(weight, one);
      errors = f64x2.add(errors, f64x2.mul(weight, f64x2.pmax(zero, error)));
      product = f64x2.mul(product, f64x2.add(one, v128.and(odds, isOne)));
      otherWeights = v128.or(otherWeights, v128.andnot(weight, isOne));
    }
    loss += f64x2.extract_lane(errors, 0) + f64x2.extract_lane(errors, 1);
    loss += Math.log(f64x2.extract_lane(product, 0) * f64x2.extract_lane(product, 1));
    if (v128.any_true(otherWeights)) loss += weightedLogs(usize(done) << 3, end, weights, margins);
  }
  return loss;
}

function weightedLogs(start: usize, end: usize, weights: usize, margins: usize): f64 {
  let sum = 0.0;
  for (let at = start; at < end; at += 8) {
    const weight = load<f64>(weights + at);
    if (weight !== 1 && weight > 0) sum += weight * Math.log(1 + Math.exp(-abs(load<f64>(margins + at))));
  }
  return sum;
}

/** `margins` is row-major, and each class's pairs lie `classBytes` after those of the one before. */
export function deriveSoftmax(
  count: i32,
  labels: usize,
  weights: usize,
  margins: usize,
  pairs: usize,
  totalWeight: f64,
  classes: i32,
  classBytes: usize,
): f64 {
  const one = f64x2.splat(1);
  const shift = gridShift(f64x2.splat(totalWeight));
  const rowBytes = usize(classes) << 3;
  const redundancy = f64x2.splat(f64(classes) / f64(classes - 1));
  let loss = 0.0;
  for (let row = 0; row < count; row += 2) {
    const own = margins + usize(row) * rowBytes;
    const first = pairs + (usize(row) << 4);
    const end = first + usize(classes) * classBytes;
    let largest = ofTwoRows(own, rowBytes);
    for (let at = own + 8; at < own + rowBytes; at += 8)
      largest = f64x2.pmax(largest, ofTwoRows(at, rowBytes));
    let total = f64x2.splat(0);
    for (let at = own, pair = first; pair < end; at += 8, pair += classBytes) {
      const odds = exp(f64x2.sub(ofTwoRows(at, rowBytes), largest), one);
      v128.store(pair, odds);
      total = f64x2.add(total, odds);
    }

    const weight = v128.load(weights + (usize(row) << 3));
    const scaled = f64x2.mul(weight, redundancy);
    const inverse = f64x2.div(one, total);
    let untilLabel = v128.load(labels + (usize(row) << 3));
    for (let pair = first; pair < end; pair += classBytes) {
      const share = f64x2.mul(v128.load(pair), inverse);
      const miss = f64x2.sub(share, v128.and(one, f64x2.eq(untilLabel, f64x2.splat(0))));
      storePairs(
        pair,
        f64x2.mul(weight, miss),
        f64x2.mul(f64x2.mul(scaled, share), f64x2.sub(one, share)),
        shift,
      );
      untilLabel = f64x2.sub(untilLabel, one);
    }

    const firstWeight = doubleAt(weights, row);
    const secondWeight = doubleAt(weights, row + 1);
    loss += firstWeight * (f64x2.extract_lane(largest, 0) - doubleAt(own, i32(doubleAt(labels, row))));
    loss +=
      secondWeight *
      (f64x2.extract_lane(largest, 1) - doubleAt(own + rowBytes, i32(doubleAt(labels, row + 1))));
    const firstTotal = f64x2.extract_lane(total, 0);
    const secondTotal = f64x2.extract_lane(total, 1);
    if (firstWeight === secondWeight) loss += firstWeight * Math.log(firstTotal * secondTotal);
    else loss += firstWeight * Math.log(firstTotal) + secondWeight * Math.log(secondTotal);
  }
  return loss;
}

function ofTwoRows(at: usize, rowBytes: usize): v128 {
  return f64x2.replace_lane(v128.load_splat<f64>(at), 1, load<f64>(at + rowBytes));
}
