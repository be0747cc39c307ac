// Reference implementation: shared/ml/losses/multinomial.ts.
import { addTo, doubleAt, intAt, setDouble, valueAt } from './arrays';
import { doublesFrom, plusScaled } from './dense';
import { addMargins, addOuterProduct } from './sparse-row';

/**
 * Adds the rows to the gradient and to each class's curvature, and gives their loss. `values` are bytes or doubles.
 * `hessian` may be 0, for none. `residuals` is scratch space for a double a class, and `block` for classes × (classes + 1).
 */
export function addMultinomial(
  rows: i32,
  offsets: usize,
  indices: usize,
  values: usize,
  valueBytes: i32,
  labels: usize,
  weights: usize,
  classes: i32,
  size: i32,
  coefficients: usize,
  gradient: usize,
  curvature: usize,
  residuals: usize,
  hessian: usize,
  block: usize,
): f64 {
  const interceptSums = doublesFrom(gradient, size - classes);
  let loss = 0.0;
  for (let row = 0; row < rows; row++) {
    const weight = doubleAt(weights, row);
    if (weight === 0) continue;
    const start = intAt(offsets, row);
    const end = intAt(offsets, row + 1);
    const label = intAt(labels, row);
    for (let k = 0; k < classes; k++) setDouble(residuals, k, doubleAt(coefficients, size - classes + k));
    if (valueBytes === 1) addMargins<u8>(start, end, indices, values, coefficients, classes, residuals);
    else addMargins<f64>(start, end, indices, values, coefficients, classes, residuals);
    const ownMargin = doubleAt(residuals, label);
    loss += weight * (toProbabilities(residuals, classes) - ownMargin);
    if (hessian !== 0) {
      fillBlock(residuals, weight, classes, block);
      if (valueBytes === 1) addRowHessian<u8>(start, end, indices, values, block, classes, size, hessian);
      else addRowHessian<f64>(start, end, indices, values, block, classes, size, hessian);
    }
    for (let k = 0; k < classes; k++) {
      const probability = doubleAt(residuals, k);
      addTo(curvature, k, weight * probability * (1 - probability));
      setDouble(residuals, k, weight * (probability - f64(i32(k === label))));
    }
    if (valueBytes === 1) addOuterProduct<u8>(start, end, indices, values, residuals, classes, gradient);
    else addOuterProduct<f64>(start, end, indices, values, residuals, classes, gradient);
    plusScaled(interceptSums, interceptSums, 1, residuals, classes);
  }
  return loss;
}

/** weight × (diag(p) − ppᵀ) */
function fillBlock(probabilities: usize, weight: f64, classes: i32, block: usize): void {
  for (let k = 0; k < classes; k++) {
    const share = weight * doubleAt(probabilities, k);
    for (let l = 0; l < classes; l++)
      setDouble(block, k * classes + l, share * (f64(i32(k === l)) - doubleAt(probabilities, l)));
  }
}

/** Adds the half that, with its transpose, is the row's Hessian. The entry after its last stands for the intercept. */
function addRowHessian<Value>(
  start: i32,
  end: i32,
  indices: usize,
  values: usize,
  block: usize,
  classes: i32,
  size: i32,
  hessian: usize,
): void {
  for (let i = start; i <= end; i++) {
    const first = i < end ? intAt(indices, i) * classes : size - classes;
    const value = i < end ? valueAt<Value>(values, i) : 1;
    for (let k = 0; k < classes; k++) {
      const line = doublesFrom(hessian, (first + k) * size);
      const factors = doublesFrom(block, classes * classes);
      for (let l = 0; l < classes; l++) setDouble(factors, l, value * doubleAt(block, k * classes + l));
      const own = doublesFrom(line, first);
      plusScaled(own, own, value / 2, factors, classes);
      if (i === end) continue;
      addOuterProduct<Value>(i + 1, end, indices, values, factors, classes, line);
      const intercepts = doublesFrom(line, size - classes);
      plusScaled(intercepts, intercepts, 1, factors, classes);
    }
  }
}

/** Writes `classes` probabilities for each row whose weight is above 0. */
export function softmaxRows(
  rows: i32,
  offsets: usize,
  indices: usize,
  values: usize,
  valueBytes: i32,
  weights: usize,
  classes: i32,
  size: i32,
  coefficients: usize,
  probabilities: usize,
): void {
  for (let row = 0; row < rows; row++) {
    if (doubleAt(weights, row) === 0) continue;
    const start = intAt(offsets, row);
    const end = intAt(offsets, row + 1);
    const margins = doublesFrom(probabilities, row * classes);
    for (let k = 0; k < classes; k++) setDouble(margins, k, doubleAt(coefficients, size - classes + k));
    if (valueBytes === 1) addMargins<u8>(start, end, indices, values, coefficients, classes, margins);
    else addMargins<f64>(start, end, indices, values, coefficients, classes, margins);
    toProbabilities(margins, classes);
  }
}

/** Softmax in place. Gives the logarithm of the sum of exponentials. */
function toProbabilities(margins: usize, classes: i32): f64 {
  let largest = doubleAt(margins, 0);
  for (let k = 1; k < classes; k++) largest = max(largest, doubleAt(margins, k));
  let total = 0.0;
  for (let k = 0; k < classes; k++) {
    const odds = Math.exp(doubleAt(margins, k) - largest);
    setDouble(margins, k, odds);
    total += odds;
  }
  for (let k = 0; k < classes; k++) setDouble(margins, k, doubleAt(margins, k) / total);
  return largest + Math.log(total);
}
