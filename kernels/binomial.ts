// Reference implementation: shared/ml/losses/binomial.ts.
import { addTo, doubleAt, intAt, setDouble, valueAt } from './arrays';
import { addRow, rowTimes } from './sparse-row';

/**
 * Adds fewer than 1,024 rows to the sums: `totals` holds the loss and the curvature. `hessian` may be 0, for none.
 * `values` are bytes or doubles. `residuals` and `curvatures` are scratch space, a double for each row.
 */
export function addBinomial(
  rows: i32,
  offsets: usize,
  indices: usize,
  values: usize,
  valueBytes: i32,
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
    const margin =
      valueBytes === 1
        ? rowTimes<u8>(start, end, indices, values, coefficients)
        : rowTimes<f64>(start, end, indices, values, coefficients);
    setDouble(residuals, row, margin + doubleAt(coefficients, last));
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
    if (valueBytes === 1)
      addDerivatives<u8>(start, end, indices, values, residual, curvature, size, gradient, hessian);
    else addDerivatives<f64>(start, end, indices, values, residual, curvature, size, gradient, hessian);
  }
  addTo(gradient, last, residualSum);
  addTo(totals, 1, curvatureSum);
  if (hessian !== 0) addTo(lineOf(hessian, last, size), last, curvatureSum / 2);
}

function addDerivatives<Value>(
  start: i32,
  end: i32,
  indices: usize,
  values: usize,
  residual: f64,
  curvature: f64,
  size: i32,
  gradient: usize,
  hessian: usize,
): void {
  if (residual !== 0) addRow<Value>(start, end, indices, values, residual, gradient);
  if (hessian === 0 || curvature === 0) return;
  addRow<Value>(start, end, indices, values, curvature, lineOf(hessian, size - 1, size));
  for (let i = start; i < end; i++) {
    const line = lineOf(hessian, intAt(indices, i), size);
    const scaled = curvature * valueAt<Value>(values, i);
    addTo(line, intAt(indices, i), 0.5 * scaled * valueAt<Value>(values, i));
    for (let j = i + 1; j < end; j++) addTo(line, intAt(indices, j), scaled * valueAt<Value>(values, j));
  }
}

function lineOf(matrix: usize, line: i32, size: i32): usize {
  return matrix + (usize(line * size) << 3);
}
