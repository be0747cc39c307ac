// Reference implementation: logLoss in shared/ml/losses/boosting.ts.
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
function exp(exponents: v128, one: v128): v128 {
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

/**
 * Writes each row's gradient and curvature, on the grid for sums up to `totalWeight`, and gives the loss. It takes two
 * rows at a time, so an odd count is followed by a row of weight 0.
 */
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
    for (let at = usize(done) << 3; at < end; at += 16) {
      const weight = v128.load(weights + at);
      const label = v128.load(labels + at);
      const sign = f64x2.sub(one, f64x2.add(label, label));
      const error = f64x2.mul(sign, v128.load(margins + at));
      const odds = exp(f64x2.pmin(error, f64x2.sub(zero, error)), one);
      const likely = f64x2.div(one, f64x2.add(one, odds));
      const unlikely = f64x2.mul(odds, likely);
      const miss = v128.bitselect(likely, unlikely, f64x2.gt(error, zero));
      const gradients = onGrid(f64x2.mul(f64x2.mul(weight, sign), miss), shift);
      const curvatures = onGrid(f64x2.mul(f64x2.mul(weight, likely), unlikely), shift);
      v128.store(pairs + (at << 1), v128.shuffle<f64>(gradients, curvatures, 0, 2));
      v128.store(pairs + (at << 1), v128.shuffle<f64>(gradients, curvatures, 1, 3), 16);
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
