// The best threshold among a histogram's columns of numbers. A slot holds a gradient and a curvature, and a column's
// last bin those of its missing values.
import { setDouble } from '../arrays';
import { mix } from './rows';

/**
 * `columns` holds three numbers for each: its first byte, its bins without the last, and its index. A side must have
 * `least` curvature, which is above 0. With a `salt` other than 0, each column offers one threshold at random.
 *
 * Gives the sum over both sides of gradient² ÷ (curvature + l2), or 0 where no split is allowed. `found` gets the
 * column, the last bin that goes left, whether missing values do, and the left side's gradient and curvature.
 */
export function findThreshold(
  histogram: usize,
  totalsAt: usize,
  columns: usize,
  count: i32,
  least: f64,
  l1: f64,
  l2: f64,
  salt: u32,
  found: usize,
): f64 {
  const totals = v128.load(histogram + totalsAt);
  const none = f64x2.splat(0);
  let best = 0.0;
  let bestColumn: usize = 0;
  let bestStart = none;
  for (let column = columns; column < columns + usize(count) * 12; column += 12) {
    const first = histogram + load<u32>(column);
    const end = first + (load<u32>(column, 4) << 4);
    const missing = v128.load(end);
    const last = salt === 0 ? 0 : randomBin(first, end, mix(salt + load<u32>(column, 8)));
    const sides = f64x2.extract_lane(missing, 1) > 0 ? 2 : 1;
    for (let side = 0; side < sides; side++) {
      const start = side === 0 ? none : missing;
      let score: f64;
      if (salt !== 0) score = scoreAt(sumThrough(first, last, start), totals, least, l1, l2);
      else if (l1 > 0) score = bestScore(first, end, start, totals, least, l1, l2);
      else score = bestPlainScore(first, end, start, totals, least, l2);
      if (score > best) {
        best = score;
        bestColumn = column;
        bestStart = start;
      }
    }
  }
  if (best === 0) return 0;

  const first = histogram + load<u32>(bestColumn);
  const end = first + (load<u32>(bestColumn, 4) << 4);
  const last =
    salt === 0
      ? bestBin(first, end, bestStart, totals, least, l1, l2, best)
      : randomBin(first, end, mix(salt + load<u32>(bestColumn, 8)));
  setDouble(found, 0, f64(load<u32>(bestColumn, 8)));
  setDouble(found, 1, f64((last - first) >> 4));
  setDouble(found, 2, f64(i32(f64x2.extract_lane(bestStart, 1) > 0)));
  v128.store(found, sumThrough(first, last, bestStart), 24);
  return best;
}

function sumThrough(first: usize, last: usize, start: v128): v128 {
  let sum = start;
  for (let bin = first; bin <= last; bin += 16) sum = f64x2.add(sum, v128.load(bin));
  return sum;
}

/** Between the first and the last bin that hold rows, so that a small leaf gets a threshold that splits it. */
function randomBin(first: usize, end: usize, draw: u32): usize {
  let low = first;
  let high = end - 16;
  while (low < high && load<f64>(low, 8) === 0) low += 16;
  while (high > low && load<f64>(high, 8) === 0) high -= 16;
  return low + (usize((u64(draw) * u64((high - low) >> 4)) >> 32) << 4);
}

/** Of two thresholds at once, with one division. */
function scores(
  leftGradients: v128,
  rightGradients: v128,
  leftCurvatures: v128,
  rightCurvatures: v128,
  least: v128,
  l2: v128,
): v128 {
  const left = f64x2.add(leftCurvatures, l2);
  const right = f64x2.add(rightCurvatures, l2);
  const numerator = f64x2.add(
    f64x2.mul(f64x2.mul(leftGradients, leftGradients), right),
    f64x2.mul(f64x2.mul(rightGradients, rightGradients), left),
  );
  const isAllowed = f64x2.ge(f64x2.pmin(leftCurvatures, rightCurvatures), least);
  return v128.and(f64x2.div(numerator, f64x2.mul(left, right)), isAllowed);
}

function scoreAt(left: v128, totals: v128, least: f64, l1: f64, l2: f64): f64 {
  const right = f64x2.sub(totals, left);
  const leftCurvature = f64x2.extract_lane(left, 1);
  const rightCurvature = f64x2.extract_lane(right, 1);
  if (leftCurvature < least || rightCurvature < least) return 0;
  const leftGradient = abs(f64x2.extract_lane(left, 0)) - l1;
  const rightGradient = abs(f64x2.extract_lane(right, 0)) - l1;
  const leftTerm = leftGradient > 0 ? leftGradient * leftGradient * (rightCurvature + l2) : 0;
  const rightTerm = rightGradient > 0 ? rightGradient * rightGradient * (leftCurvature + l2) : 0;
  return (leftTerm + rightTerm) / ((leftCurvature + l2) * (rightCurvature + l2));
}

function bestScore(first: usize, end: usize, start: v128, totals: v128, least: f64, l1: f64, l2: f64): f64 {
  const last = bestBin(first, end, start, totals, least, l1, l2, f64.POSITIVE_INFINITY);
  return scoreAt(sumThrough(first, last, start), totals, least, l1, l2);
}

/** Without a branch. An odd count takes in the missing bin too, which leaves nothing on the right. */
function bestPlainScore(first: usize, end: usize, start: v128, totals: v128, least: f64, l2: f64): f64 {
  const gradients = v128.shuffle<f64>(totals, totals, 0, 0);
  const curvatures = v128.shuffle<f64>(totals, totals, 1, 1);
  const leasts = f64x2.splat(least);
  const l2s = f64x2.splat(l2);
  let best = f64x2.splat(0);
  let sum = start;
  for (let bin = first; bin < end; bin += 32) {
    const one = v128.load(bin);
    const before = f64x2.add(sum, one);
    sum = f64x2.add(sum, f64x2.add(one, v128.load(bin, 16)));
    const leftGradients = v128.shuffle<f64>(before, sum, 0, 2);
    const leftCurvatures = v128.shuffle<f64>(before, sum, 1, 3);
    const rightGradients = f64x2.sub(gradients, leftGradients);
    const rightCurvatures = f64x2.sub(curvatures, leftCurvatures);
    best = f64x2.pmax(
      best,
      scores(leftGradients, rightGradients, leftCurvatures, rightCurvatures, leasts, l2s),
    );
  }
  return max(f64x2.extract_lane(best, 0), f64x2.extract_lane(best, 1));
}

/** Stops at a score that is `enough`. Where empty bins follow the best one, the threshold lies halfway through them. */
function bestBin(
  first: usize,
  end: usize,
  start: v128,
  totals: v128,
  least: f64,
  l1: f64,
  l2: f64,
  enough: f64,
): usize {
  let best = 0.0;
  let low = first;
  let sum = start;
  for (let bin = first; bin < end && best < enough; bin += 16) {
    sum = f64x2.add(sum, v128.load(bin));
    const score = scoreAt(sum, totals, least, l1, l2);
    low = select<usize>(bin, low, score > best);
    best = max(best, score);
  }
  let next = low + 16;
  while (next < end && !v128.any_true(v128.load(next))) next += 16;
  return next === end ? end - 16 : low + (((next - low) >> 5) << 4);
}
