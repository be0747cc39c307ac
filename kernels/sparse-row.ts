// Products with the sparse row whose entries are `start..end`. Reference implementation: shared/ml/linalg/sparse.ts.
import { addTo, doubleAt, intAt, valueAt } from './arrays';
import { doublesFrom } from './dense';

export function rowTimes<Value>(start: i32, end: i32, indices: usize, values: usize, vector: usize): f64 {
  let sum = 0.0;
  let i = start;
  for (; i < end - 3; i += 4) {
    const index = indices + (usize(i) << 2);
    const value = values + usize(i) * sizeof<Value>();
    sum +=
      valueAt<Value>(value, 0) * doubleAt(vector, load<i32>(index)) +
      valueAt<Value>(value, 1) * doubleAt(vector, load<i32>(index, 4)) +
      (valueAt<Value>(value, 2) * doubleAt(vector, load<i32>(index, 8)) +
        valueAt<Value>(value, 3) * doubleAt(vector, load<i32>(index, 12)));
  }
  for (; i < end; i++) sum += valueAt<Value>(values, i) * doubleAt(vector, intAt(indices, i));
  return sum;
}

export function addRow<Value>(
  start: i32,
  end: i32,
  indices: usize,
  values: usize,
  factor: f64,
  target: usize,
): void {
  let i = start;
  for (; i < end - 3; i += 4) {
    const index = indices + (usize(i) << 2);
    const value = values + usize(i) * sizeof<Value>();
    addTo(target, load<i32>(index), factor * valueAt<Value>(value, 0));
    addTo(target, load<i32>(index, 4), factor * valueAt<Value>(value, 1));
    addTo(target, load<i32>(index, 8), factor * valueAt<Value>(value, 2));
    addTo(target, load<i32>(index, 12), factor * valueAt<Value>(value, 3));
  }
  for (; i < end; i++) addTo(target, intAt(indices, i), factor * valueAt<Value>(values, i));
}

/** margins += row · matrix, where the matrix has `count` columns and a line for each feature. */
export function addMargins<Value>(
  start: i32,
  end: i32,
  indices: usize,
  values: usize,
  matrix: usize,
  count: i32,
  margins: usize,
): void {
  let k = 0;
  for (; k < count - 3; k += 4) {
    const sums = doublesFrom(margins, k);
    let low = v128.load(sums);
    let high = v128.load(sums, 16);
    for (let i = start; i < end; i++) {
      const value = f64x2.splat(valueAt<Value>(values, i));
      const line = doublesFrom(matrix, intAt(indices, i) * count + k);
      low = f64x2.add(low, f64x2.mul(value, v128.load(line)));
      high = f64x2.add(high, f64x2.mul(value, v128.load(line, 16)));
    }
    v128.store(sums, low);
    v128.store(sums, high, 16);
  }
  if (k === count) return;
  // Up to three columns remain. What is read beyond them is dropped.
  let low = f64x2.splat(0);
  let third = 0.0;
  for (let i = start; i < end; i++) {
    const value = valueAt<Value>(values, i);
    const line = doublesFrom(matrix, intAt(indices, i) * count + k);
    low = f64x2.add(low, f64x2.mul(f64x2.splat(value), v128.load(line)));
    third += value * load<f64>(line, 16);
  }
  addTo(margins, k, f64x2.extract_lane(low, 0));
  if (k + 1 < count) addTo(margins, k + 1, f64x2.extract_lane(low, 1));
  if (k + 2 < count) addTo(margins, k + 2, third);
}

/** matrix += rowᵀ · factors, of which there are `count`. */
export function addOuterProduct<Value>(
  start: i32,
  end: i32,
  indices: usize,
  values: usize,
  factors: usize,
  count: i32,
  matrix: usize,
): void {
  let k = 0;
  for (; k < count - 3; k += 4) {
    const low = v128.load(doublesFrom(factors, k));
    const high = v128.load(doublesFrom(factors, k), 16);
    for (let i = start; i < end; i++) {
      const value = f64x2.splat(valueAt<Value>(values, i));
      const line = doublesFrom(matrix, intAt(indices, i) * count + k);
      v128.store(line, f64x2.add(v128.load(line), f64x2.mul(value, low)));
      v128.store(line, f64x2.add(v128.load(line, 16), f64x2.mul(value, high)), 16);
    }
  }
  if (k === count) return;
  const hasPair = count - k >= 2;
  const hasOdd = (count & 1) === 1;
  const pair = v128.load(doublesFrom(factors, k));
  const odd = doubleAt(factors, count - 1);
  for (let i = start; i < end; i++) {
    const value = valueAt<Value>(values, i);
    const line = doublesFrom(matrix, intAt(indices, i) * count);
    const rest = doublesFrom(line, k);
    if (hasPair) v128.store(rest, f64x2.add(v128.load(rest), f64x2.mul(f64x2.splat(value), pair)));
    if (hasOdd) addTo(line, count - 1, value * odd);
  }
}
