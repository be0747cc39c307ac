// The passes over rows that each of Spark's trees starts with. `weights` is 0 where every row weighs 1.
import { doubleAt, intAt, setDouble, setInt } from '../arrays';
import { exp } from './log-loss';
import { mix } from './rows';

/** A product of so many factors of at most 2 is finite. */
const PRODUCT_ROWS = 1000;

/** A row has as many copies as its draw exceeds `limits`, which ascend to the largest draw. There are at least four. */
export function drawCopies(count: i32, draws: usize, copies: usize, salt: u32, limits: usize): void {
  const none = load<u32>(limits);
  const one = load<u32>(limits, 4);
  const two = load<u32>(limits, 8);
  for (let row = 0; row < count; row++) {
    const draw = mix(u32(intAt(draws, row)) ^ salt);
    // The usual numbers without a branch, which no processor could predict.
    let own = i32(draw > none) + i32(draw > one) + i32(draw > two);
    while (draw > u32(intAt(limits, own))) own++;
    store<u8>(copies + usize(row), own);
  }
}

/** Lists the rows that have a copy from the front and the others from the back, and counts the former. */
export function listSampled(count: i32, copies: usize, order: usize): i32 {
  let front = 0;
  let back = count - 1;
  for (let row = 0; row < count; row++) {
    const isIn = i32(load<u8>(copies + usize(row)) > 0);
    setInt(order, front, row);
    setInt(order, back, row);
    front += isIn;
    back -= 1 - isIn;
  }
  return front;
}

/** Adding `shift` and taking it away again rounds to a grid. */
function weightOf(weights: usize, row: i32, shift: f64): f64 {
  return weights ? doubleAt(weights, row) + shift - shift : 1;
}

/** A row's sums are its weight in its class's place, and its copies at `countAt` unless that is negative. */
export function fillClassSums(
  count: i32,
  labels: usize,
  weights: usize,
  copies: usize,
  sums: usize,
  slotBytes: usize,
  countAt: i32,
  weightShift: f64,
): void {
  memory.fill(sums, 0, usize(count) * slotBytes);
  for (let row = 0; row < count; row++, sums += slotBytes) {
    const own = f64(load<u8>(copies + usize(row)));
    setDouble(sums, intAt(labels, row), own * weightOf(weights, row, weightShift));
    if (countAt >= 0) setDouble(sums, countAt, own);
  }
}

/**
 * A row's sums are its weight and its weighted label, and where there is room its copies and the weighted square
 * times `keepsSquares`. Gives the total of the weighted squares.
 */
export function fillLabelSums(
  count: i32,
  labels: usize,
  weights: usize,
  copies: usize,
  sums: usize,
  slotBytes: usize,
  keepsSquares: f64,
  weightShift: f64,
  labelShift: f64,
  origin: f64,
): f64 {
  let squares = 0.0;
  for (let row = 0; row < count; row++, sums += slotBytes) {
    const own = f64(load<u8>(copies + usize(row)));
    const weight = weightOf(weights, row, weightShift);
    const label = doubleAt(labels, row) - origin;
    const weighted = own * (weight * label + labelShift - labelShift);
    store<f64>(sums, own * weight);
    store<f64>(sums, weighted, 8);
    squares += weighted * label;
    if (slotBytes === 16) continue;
    store<f64>(sums, own, 16);
    store<f64>(sums, keepsSquares * weighted * label, 24);
  }
  return squares;
}

/**
 * Writes the residuals of the logistic loss in shared/ml/trees/cart/gbt-losses.ts, to twelve digits, and gives the
 * weighted loss. It takes two rows at a time, so an odd count is followed by a row of zeros.
 */
export function logisticResiduals(
  count: i32,
  labels: usize,
  weights: usize,
  margins: usize,
  residuals: usize,
): f64 {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  const four = f64x2.splat(4);
  let loss = weights || count % 2 === 0 ? 0.0 : -Math.LN2;
  for (let done = 0; done < count; done += PRODUCT_ROWS) {
    // A logarithm costs more than the rest of a row, so rows without weights share one.
    let product = one;
    let errors = zero;
    const end = usize(min(count, done + PRODUCT_ROWS)) << 3;
    for (let at = usize(done) << 3; at < end; at += 16) {
      const label = v128.load(labels + at);
      const sign = f64x2.sub(f64x2.add(label, label), one);
      const half = f64x2.mul(sign, v128.load(margins + at));
      const lead = f64x2.add(half, half);
      const error = f64x2.pmax(zero, f64x2.sub(zero, lead));
      const odds = exp(f64x2.pmin(lead, f64x2.sub(zero, lead)), one);
      const total = f64x2.add(one, odds);
      const miss = f64x2.div(v128.bitselect(one, odds, f64x2.lt(lead, zero)), total);
      v128.store(residuals + at, f64x2.mul(f64x2.mul(four, sign), miss));
      if (weights) {
        const logs = f64x2(Math.log(f64x2.extract_lane(total, 0)), Math.log(f64x2.extract_lane(total, 1)));
        errors = f64x2.add(errors, f64x2.mul(v128.load(weights + at), f64x2.add(error, logs)));
      } else {
        errors = f64x2.add(errors, error);
        product = f64x2.mul(product, total);
      }
    }
    loss += f64x2.extract_lane(errors, 0) + f64x2.extract_lane(errors, 1);
    loss += Math.log(f64x2.extract_lane(product, 0) * f64x2.extract_lane(product, 1));
  }
  return 2 * loss;
}
