// Reference implementation: shared/ml/losses/multinomial.ts.
import { addTo, doubleAt, intAt, setDouble } from './arrays';
import { doublesFrom, plusScaled } from './dense';
import { addMargins, addOuterProduct } from './sparse-row';

/**
 * Adds the rows to the gradient and to each class's curvature, and gives their loss. `values` are bytes or doubles.
 * `residuals` is scratch space, a double for each class.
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
