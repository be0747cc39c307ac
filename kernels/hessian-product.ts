// Reference implementation: `hessianProduct` in shared/ml/losses/loss.ts, between the maps of shared/ml/linear/space.ts.
import { addTo, doubleAt, intAt, setDouble } from './arrays';
import { dot, doublesFrom, plusScaled } from './dense';
import { addMargins, addOuterProduct, addRow, rowTimes } from './sparse-row';

/**
 * product += Xᵀ · diag(weights) · X · vector. Each row of X is its own values plus `common`, which is dense and has
 * `slots` values.
 */
export function addHessianProduct(
  rows: i32,
  offsets: usize,
  indices: usize,
  values: usize,
  slots: i32,
  common: usize,
  weights: usize,
  vector: usize,
  product: usize,
): void {
  const commonMargin = dot(common, vector, slots);
  let total = 0.0;
  for (let row = 0; row < rows; row++) {
    const start = intAt(offsets, row);
    const end = intAt(offsets, row + 1);
    const factor =
      doubleAt(weights, row) * (commonMargin + rowTimes<f64>(start, end, indices, values, vector));
    addRow<f64>(start, end, indices, values, factor, product);
    total += factor;
  }
  plusScaled(product, product, total, common, slots);
}

/** The same where a row's curvature is weight × (diag(p) − ppᵀ). `scratch` has three doubles for each class. */
export function addSoftmaxHessianProduct(
  rows: i32,
  offsets: usize,
  indices: usize,
  values: usize,
  slots: i32,
  common: usize,
  weights: usize,
  vector: usize,
  product: usize,
  classes: i32,
  probabilities: usize,
  scratch: usize,
): void {
  const commonMargins = scratch;
  const totals = doublesFrom(scratch, classes);
  const factors = doublesFrom(scratch, 2 * classes);
  for (let k = 0; k < 2 * classes; k++) setDouble(scratch, k, 0);
  for (let slot = 0; slot < slots; slot++)
    plusScaled(
      commonMargins,
      commonMargins,
      doubleAt(common, slot),
      doublesFrom(vector, slot * classes),
      classes,
    );
  for (let row = 0; row < rows; row++) {
    const start = intAt(offsets, row);
    const end = intAt(offsets, row + 1);
    const shares = doublesFrom(probabilities, row * classes);
    plusScaled(factors, commonMargins, 0, commonMargins, classes);
    addMargins<f64>(start, end, indices, values, vector, classes, factors);
    const mean = dot(shares, factors, classes);
    const weight = doubleAt(weights, row);
    for (let k = 0; k < classes; k++) {
      const factor = weight * doubleAt(shares, k) * (doubleAt(factors, k) - mean);
      setDouble(factors, k, factor);
      addTo(totals, k, factor);
    }
    addOuterProduct<f64>(start, end, indices, values, factors, classes, product);
  }
  for (let slot = 0; slot < slots; slot++) {
    const line = doublesFrom(product, slot * classes);
    plusScaled(line, line, doubleAt(common, slot), totals, classes);
  }
}
