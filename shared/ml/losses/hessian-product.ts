import type { Examples } from '../examples.ts';
import { addRows, multiplyRows } from '../linalg/sparse.ts';
import { addRow, rowMargins, toProbabilities } from './multinomial.ts';

/** Multiplies by the Hessian of the summed loss at `coefficients`, without forming it. */
export function hessianProduct(shard: Examples, coefficients: Float64Array, margins: number) {
  const weights = shard.weights ?? new Float64Array(shard.labels.length).fill(1);
  return margins === 1
    ? binomial(shard, weights, coefficients)
    : multinomial(shard, weights, coefficients, margins);
}

function binomial({ features }: Examples, weights: Float64Array, coefficients: Float64Array) {
  const rows = weights.length;
  const last = coefficients.length - 1;
  const perRow = new Float64Array(rows);
  multiplyRows(features, 0, rows, weights, coefficients, perRow);
  const curvatures = perRow.map((margin, row) => {
    const odds = Math.exp(-Math.abs(margin + coefficients[last]));
    return (weights[row] * odds) / (1 + odds) ** 2;
  });
  return (vector: Float64Array) => {
    const product = new Float64Array(vector.length);
    multiplyRows(features, 0, rows, weights, vector, perRow);
    for (let row = 0; row < rows; row++) {
      perRow[row] = curvatures[row] * (perRow[row] + vector[last]);
      product[last] += perRow[row];
    }
    addRows(features, 0, rows, perRow, product);
    return product;
  };
}

function multinomial(
  { features }: Examples,
  weights: Float64Array,
  coefficients: Float64Array,
  classes: number,
) {
  const probabilities = new Float64Array(weights.length * classes);
  const scores = new Float64Array(classes);
  for (let row = 0; row < weights.length; row++) {
    if (weights[row] === 0) continue;
    rowMargins(features, row, coefficients, scores);
    toProbabilities(scores);
    probabilities.set(scores, row * classes);
  }
  return (vector: Float64Array) => {
    const product = new Float64Array(vector.length);
    for (let row = 0, at = 0; row < weights.length; row++, at += classes) {
      if (weights[row] === 0) continue;
      rowMargins(features, row, vector, scores);
      let mean = 0;
      for (let k = 0; k < classes; k++) mean += probabilities[at + k] * scores[k];
      for (let k = 0; k < classes; k++) scores[k] = weights[row] * probabilities[at + k] * (scores[k] - mean);
      addRow(features, row, scores, product);
    }
    return product;
  };
}
