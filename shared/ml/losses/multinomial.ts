import { sum } from '../../sum.ts';
import type { Examples, FeatureRows } from '../examples.ts';
import type { CurvedLoss } from './loss.ts';
import { addMultinomialInWasm, probabilitiesInWasm } from './multinomial-in-wasm.ts';
import { isWorthWasm } from './row-blocks.ts';
import type { Sums } from './sums.ts';

/** The softmax loss of a margin for each class. Labels are class indices. */
export function multinomial(classes: number): CurvedLoss {
  const reference = multinomialInJavaScript(classes);
  const isLarge = (shards: readonly Examples[], coefficients: Float64Array) =>
    isWorthWasm(classes * sum(shards.map(({ features }) => features.values.length)), coefficients.length);
  return {
    ...reference,
    add(shards, coefficients, sums) {
      if (isLarge(shards, coefficients)) addMultinomialInWasm(shards, coefficients, sums);
      else reference.add(shards, coefficients, sums);
    },
    curvature: (shard, coefficients) =>
      isLarge([shard], coefficients)
        ? { weights: weightsOf(shard), probabilities: probabilitiesInWasm(shard, coefficients, classes) }
        : reference.curvature(shard, coefficients),
  };
}

/** The JavaScript reference implementation, which also serves small inputs. */
export function multinomialInJavaScript(classes: number): CurvedLoss {
  return {
    margins: classes,
    add(shards, coefficients, sums) {
      for (const shard of shards) addShard(shard, coefficients, sums);
    },
    hessianProduct: (shard, coefficients) => hessianProduct(shard, coefficients, classes),
    curvature: (shard, coefficients) => ({
      weights: weightsOf(shard),
      probabilities: probabilitiesOf(shard, coefficients, classes),
    }),
  };
}

const weightsOf = ({ weights, labels }: Examples) => weights ?? new Float64Array(labels.length).fill(1);

function addShard(shard: Examples, coefficients: Float64Array, sums: Sums): void {
  const { features, labels, weights } = shard;
  const { gradient, curvature, halfHessian } = sums;
  const classes = curvature.length;
  const scores = new Float64Array(classes);
  const block = new Float64Array(halfHessian ? classes * classes : 0);
  let loss = 0;
  for (let row = 0; row < labels.length; row++) {
    const weight = weights === undefined ? 1 : weights[row];
    if (weight === 0) continue;
    rowMargins(features, row, coefficients, scores);
    const ownMargin = scores[labels[row]];
    loss += weight * (toProbabilities(scores) - ownMargin);
    if (halfHessian) {
      for (let k = 0; k < classes; k++) {
        for (let l = 0; l < classes; l++)
          block[k * classes + l] = weight * scores[k] * (+(k === l) - scores[l]);
      }
      addRowHessian(features, row, block, classes, gradient.length, halfHessian);
    }
    for (let k = 0; k < classes; k++) {
      curvature[k] += weight * scores[k] * (1 - scores[k]);
      scores[k] = weight * (scores[k] - +(k === labels[row]));
    }
    addRow(features, row, scores, gradient);
  }
  sums.loss += loss;
}

function rowMargins(features: FeatureRows, row: number, coefficients: Float64Array, margins: Float64Array) {
  const { offsets, indices, values } = features;
  const count = margins.length;
  const start = offsets[row] | 0;
  const end = offsets[row + 1] | 0;
  for (let k = 0; k < count; k++) {
    let margin = coefficients[coefficients.length - count + k];
    for (let i = start; i < end; i++) margin += values[i] * coefficients[indices[i] * count + k];
    margins[k] = margin;
  }
}

/** Adds the row, with the intercept's 1, times each factor. */
function addRow(features: FeatureRows, row: number, factors: Float64Array, target: Float64Array) {
  const { offsets, indices, values } = features;
  const count = factors.length;
  const start = offsets[row] | 0;
  const end = offsets[row + 1] | 0;
  for (let k = 0; k < count; k++) {
    const factor = factors[k];
    for (let i = start; i < end; i++) target[indices[i] * count + k] += factor * values[i];
    target[target.length - count + k] += factor;
  }
}

/** Softmax in place. Returns the logarithm of the sum of exponentials. */
function toProbabilities(margins: Float64Array): number {
  let largest = margins[0];
  for (let k = 1; k < margins.length; k++) largest = Math.max(largest, margins[k]);
  let total = 0;
  for (let k = 0; k < margins.length; k++) {
    margins[k] = Math.exp(margins[k] - largest);
    total += margins[k];
  }
  for (let k = 0; k < margins.length; k++) margins[k] /= total;
  return largest + Math.log(total);
}

function addRowHessian(
  { offsets, indices, values }: FeatureRows,
  row: number,
  block: Float64Array,
  classes: number,
  size: number,
  halfHessian: Float64Array,
): void {
  const end = offsets[row + 1] | 0;
  // The entry after the row's last stands for the intercept.
  for (let i = offsets[row] | 0; i <= end; i++) {
    const line = i < end ? indices[i] * classes : size - classes;
    for (let j = i; j <= end; j++) {
      const corner = line * size + (j < end ? indices[j] * classes : size - classes);
      const product = (i < end ? values[i] : 1) * (j < end ? values[j] : 1) * (i === j ? 0.5 : 1);
      for (let k = 0; k < classes; k++) {
        for (let l = 0; l < classes; l++)
          halfHessian[corner + k * size + l] += product * block[k * classes + l];
      }
    }
  }
}

/** Row by row. Those of a row of weight 0 are 0. */
function probabilitiesOf(
  { features, labels, weights }: Examples,
  coefficients: Float64Array,
  classes: number,
) {
  const probabilities = new Float64Array(labels.length * classes);
  const scores = new Float64Array(classes);
  for (let row = 0; row < labels.length; row++) {
    if (weights?.[row] === 0) continue;
    rowMargins(features, row, coefficients, scores);
    toProbabilities(scores);
    probabilities.set(scores, row * classes);
  }
  return probabilities;
}

function hessianProduct(shard: Examples, coefficients: Float64Array, classes: number) {
  const { features } = shard;
  const weights = weightsOf(shard);
  const probabilities = probabilitiesOf(shard, coefficients, classes);
  const scores = new Float64Array(classes);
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
