// Products of rows `from..to` with vectors that hold one number for each feature. `perRow` starts at row `from`.
// Unrolling by four halves the time: V8 checks the arrays again on every turn of a loop.
import type { FeatureRows } from '../examples.ts';

/** perRow = X · vector, but for rows of weight 0. */
export function multiplyRows(
  { offsets, indices, values }: FeatureRows,
  from: number,
  to: number,
  weights: Float64Array,
  vector: Float64Array,
  perRow: Float64Array,
): void {
  for (let row = from; row < to; row++) {
    let sum = 0;
    let i = offsets[row] | 0;
    const end = weights[row - from] === 0 ? i : offsets[row + 1] | 0;
    for (; i < end - 3; i += 4) {
      sum +=
        values[i] * vector[indices[i]] +
        values[i + 1] * vector[indices[i + 1]] +
        (values[i + 2] * vector[indices[i + 2]] + values[i + 3] * vector[indices[i + 3]]);
    }
    for (; i < end; i++) sum += values[i] * vector[indices[i]];
    perRow[row - from] = sum;
  }
}

/** target += Xᵀ · perRow */
export function addRows(
  { offsets, indices, values }: FeatureRows,
  from: number,
  to: number,
  perRow: Float64Array,
  target: Float64Array,
): void {
  for (let row = from; row < to; row++) {
    const factor = perRow[row - from];
    if (factor === 0) continue;
    let i = offsets[row] | 0;
    const end = offsets[row + 1] | 0;
    for (; i < end - 3; i += 4) {
      target[indices[i]] += factor * values[i];
      target[indices[i + 1]] += factor * values[i + 1];
      target[indices[i + 2]] += factor * values[i + 2];
      target[indices[i + 3]] += factor * values[i + 3];
    }
    for (; i < end; i++) target[indices[i]] += factor * values[i];
  }
}

/** Adds to a square matrix one half of Xᵀ · diag(perRow) · X: the other is its transpose. */
export function addOuterProducts(
  { offsets, indices, values }: FeatureRows,
  from: number,
  to: number,
  perRow: Float64Array,
  half: Float64Array,
  size: number,
): void {
  for (let row = from; row < to; row++) {
    const factor = perRow[row - from];
    if (factor === 0) continue;
    const end = offsets[row + 1] | 0;
    // Two lines of the matrix at a time, which share their loads.
    for (let i = offsets[row] | 0; i < end; i += 2) {
      const index = indices[i];
      const line = Math.imul(index, size);
      const scaled = factor * values[i];
      half[line + index] += 0.5 * scaled * values[i];
      if (i + 1 === end) break;
      const nextIndex = indices[i + 1];
      const nextValue = values[i + 1];
      const nextLine = Math.imul(nextIndex, size);
      const nextScaled = factor * nextValue;
      half[line + nextIndex] += scaled * nextValue;
      half[nextLine + nextIndex] += 0.5 * nextScaled * nextValue;
      for (let j = i + 2; j < end; j++) {
        const column = indices[j];
        const value = values[j];
        half[line + column] += scaled * value;
        half[nextLine + column] += nextScaled * value;
      }
    }
  }
}
