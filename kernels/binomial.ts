// Reference implementation: shared/ml/losses/binomial.ts.
import { addTo, doubleAt, intAt, setDouble } from './arrays';

/**
 * Adds fewer than 1,024 rows to the sums: `totals` holds the loss and the curvature. `hessian` may be 0, for none.
 * `residuals` and `curvatures` are scratch space, a double for each row.
 */
export function addBinomial(
  rows: i32,
  offsets: usize,
  indices: usize,
  values: usize,
  labels: usize,
  weights: usize,
  size: i32,
  coefficients: usize,
  gradient: usize,
  hessian: usize,
  totals: usize,
  residuals: usize,
  curvatures: usize,
): void {
  const last = size - 1;
  for (let row = 0; row < rows; row++) {
    const start = intAt(offsets, row);
    const end = doubleAt(weights, row) === 0 ? start : intAt(offsets, row + 1);
    setDouble(
      residuals,
      row,
      rowTimes(start, end, indices, values, coefficients) + doubleAt(coefficients, last),
    );
  }

  let loss = 0.0;
  // A logarithm costs as much as the rest of a short row, so rows of weight 1 share one.
  let product = 1.0;
  for (let row = 0; row < rows; row++) {
    const weight = doubleAt(weights, row);
    const sign = f64(1 - 2 * intAt(labels, row));
    const error = sign * doubleAt(residuals, row);
    const wrong = f64(i32(error > 0));
    const odds = Math.exp(-abs(error));
    const likely = 1 / (1 + odds);
    setDouble(residuals, row, weight * sign * likely * (wrong + (1 - wrong) * odds));
    setDouble(curvatures, row, weight * odds * likely * likely);
    loss += weight * wrong * error;
    if (weight === 1) product *= 1 + odds;
    else if (weight > 0) loss += weight * Math.log1p(odds);
  }
  addTo(totals, 0, loss + Math.log(product));

  let residualSum = 0.0;
  let curvatureSum = 0.0;
  for (let row = 0; row < rows; row++) {
    const start = intAt(offsets, row);
    const end = intAt(offsets, row + 1);
    const residual = doubleAt(residuals, row);
    const curvature = doubleAt(curvatures, row);
    residualSum += residual;
    curvatureSum += curvature;
    if (residual !== 0) addRow(start, end, indices, values, residual, gradient);
    if (hessian === 0 || curvature === 0) continue;
    addRow(start, end, indices, values, curvature, lineOf(hessian, last, size));
    for (let i = start; i < end; i++) {
      const line = lineOf(hessian, intAt(indices, i), size);
      const scaled = curvature * doubleAt(values, i);
      addTo(line, intAt(indices, i), 0.5 * scaled * doubleAt(values, i));
      for (let j = i + 1; j < end; j++) addTo(line, intAt(indices, j), scaled * doubleAt(values, j));
    }
  }
  addTo(gradient, last, residualSum);
  addTo(totals, 1, curvatureSum);
  if (hessian !== 0) addTo(lineOf(hessian, last, size), last, curvatureSum / 2);
}

function lineOf(matrix: usize, line: i32, size: i32): usize {
  return matrix + (usize(line * size) << 3);
}

function rowTimes(start: i32, end: i32, indices: usize, values: usize, vector: usize): f64 {
  let sum = 0.0;
  let i = start;
  for (; i < end - 3; i += 4) {
    const index = indices + (usize(i) << 2);
    const value = values + (usize(i) << 3);
    sum +=
      load<f64>(value) * doubleAt(vector, load<i32>(index)) +
      load<f64>(value, 8) * doubleAt(vector, load<i32>(index, 4)) +
      (load<f64>(value, 16) * doubleAt(vector, load<i32>(index, 8)) +
        load<f64>(value, 24) * doubleAt(vector, load<i32>(index, 12)));
  }
  for (; i < end; i++) sum += doubleAt(values, i) * doubleAt(vector, intAt(indices, i));
  return sum;
}

function addRow(start: i32, end: i32, indices: usize, values: usize, factor: f64, target: usize): void {
  let i = start;
  for (; i < end - 3; i += 4) {
    const index = indices + (usize(i) << 2);
    const value = values + (usize(i) << 3);
    addTo(target, load<i32>(index), factor * load<f64>(value));
    addTo(target, load<i32>(index, 4), factor * load<f64>(value, 8));
    addTo(target, load<i32>(index, 8), factor * load<f64>(value, 16));
    addTo(target, load<i32>(index, 12), factor * load<f64>(value, 24));
  }
  for (; i < end; i++) addTo(target, intAt(indices, i), factor * doubleAt(values, i));
}
