// The losses that boosting minimizes. Their curvatures are LightGBM's, so that its parameters mean the same here.
import { weightedQuantile } from './quantile.ts';

/** The share that a class without weight starts from, and the mean that labels of only 0 do. */
const SMALLEST_START = 1e-15;
/** Poisson's curvature is taken this much further along the margin, which shortens the steps. */
const POISSON_DAMPING = Math.exp(0.7);

export interface Objective {
  /** How many a row has. */
  margins: number;
  /** The best constant margins. */
  start(labels: Float64Array, weights: Float64Array): number[];
  /**
   * Gives the weighted loss. `margins` is row-major. For margin `k`, a row's weighted gradient goes to
   * `pairs[2 * (k * rows + row)]`, and its curvature after it.
   */
  derive(labels: Float64Array, weights: Float64Array, margins: Float64Array, pairs: Float64Array): number;
  /** Where curvature says nothing: a leaf's value is this quantile of its rows' label − margin. */
  quantile?: number;
  /** Does the work of `derive` where the rows are in an arena. */
  kernel?: 'deriveBinomial' | 'deriveSoftmax';
}

export const logLoss = (classes: number): Objective => (classes > 2 ? softmaxLoss(classes) : binomialLoss);

function logShares(labels: Float64Array, weights: Float64Array, classes: number): number[] {
  const totals = new Float64Array(classes);
  for (let row = 0; row < labels.length; row++) totals[labels[row]] += weights[row];
  const total = totals.reduce((a, b) => a + b);
  return Array.from(totals, (weight) => Math.log(Math.max(SMALLEST_START, weight / total)));
}

export const binomialLoss: Objective = {
  margins: 1,
  kernel: 'deriveBinomial',
  start(labels, weights) {
    const [negative, positive] = logShares(labels, weights, 2);
    return [positive - negative];
  },
  derive(labels, weights, margins, pairs) {
    let loss = 0;
    for (let row = 0; row < labels.length; row++) {
      const sign = 1 - 2 * labels[row];
      const error = sign * margins[row];
      const odds = Math.exp(-Math.abs(error));
      const likely = 1 / (1 + odds);
      pairs[2 * row] = weights[row] * sign * (error > 0 ? likely : odds * likely);
      pairs[2 * row + 1] = weights[row] * odds * likely * likely;
      loss += weights[row] * (Math.max(0, error) + Math.log1p(odds));
    }
    return loss;
  },
};

function softmaxLoss(classes: number): Objective {
  // One margin is redundant, so all classes' steps together would overshoot by this.
  const redundancy = classes / (classes - 1);
  const odds = new Float64Array(classes);
  return {
    margins: classes,
    kernel: 'deriveSoftmax',
    start: (labels, weights) => logShares(labels, weights, classes),
    derive(labels, weights, margins, pairs) {
      const rows = labels.length;
      let loss = 0;
      for (let row = 0, at = 0; row < rows; row++, at += classes) {
        let largest = margins[at];
        for (let k = 1; k < classes; k++) largest = Math.max(largest, margins[at + k]);
        let total = 0;
        for (let k = 0; k < classes; k++) {
          odds[k] = Math.exp(margins[at + k] - largest);
          total += odds[k];
        }
        for (let k = 0; k < classes; k++) {
          const share = odds[k] / total;
          pairs[2 * (k * rows + row)] = weights[row] * (share - +(k === labels[row]));
          pairs[2 * (k * rows + row) + 1] = weights[row] * redundancy * share * (1 - share);
        }
        loss += weights[row] * (Math.log(total) + largest - margins[at + labels[row]]);
      }
      return loss;
    },
  };
}

function weightedMean(labels: Float64Array, weights: Float64Array): number {
  let sum = 0;
  let total = 0;
  for (let row = 0; row < labels.length; row++) {
    sum += weights[row] * labels[row];
    total += weights[row];
  }
  return sum / total;
}

/** Half the squared error. */
export const squared: Objective = {
  margins: 1,
  start: (labels, weights) => [weightedMean(labels, weights)],
  derive(labels, weights, margins, pairs) {
    let loss = 0;
    for (let row = 0; row < labels.length; row++) {
      const error = margins[row] - labels[row];
      pairs[2 * row] = weights[row] * error;
      pairs[2 * row + 1] = weights[row];
      loss += weights[row] * error * error;
    }
    return loss / 2;
  },
};

/** The negative log-likelihood, without the part that only the labels decide. */
export const poisson: Objective = {
  margins: 1,
  start: (labels, weights) => [Math.log(Math.max(SMALLEST_START, weightedMean(labels, weights)))],
  derive(labels, weights, margins, pairs) {
    let loss = 0;
    for (let row = 0; row < labels.length; row++) {
      const mean = Math.exp(margins[row]);
      pairs[2 * row] = weights[row] * (mean - labels[row]);
      pairs[2 * row + 1] = weights[row] * mean * POISSON_DAMPING;
      loss += weights[row] * (mean - labels[row] * margins[row]);
    }
    return loss;
  },
};

/** An error costs `over` a unit where the margin is too high, and `under` where it is too low. */
function pinball(over: number, under: number, slopeAtZero: number): Objective {
  const alpha = under / (over + under);
  return {
    margins: 1,
    quantile: alpha,
    start: (labels, weights) => [weightedQuantile(labels, weights, alpha)],
    derive(labels, weights, margins, pairs) {
      let loss = 0;
      for (let row = 0; row < labels.length; row++) {
        const error = margins[row] - labels[row];
        const slope = over * +(error > 0) - under * +(error < 0) + slopeAtZero * +(error === 0);
        pairs[2 * row] = weights[row] * slope;
        pairs[2 * row + 1] = weights[row];
        loss += weights[row] * slope * error;
      }
      return loss;
    },
  };
}

export const absolute = pinball(1, 1, 0);
export const quantile = (alpha: number) => pinball(1 - alpha, alpha, 1 - alpha);
