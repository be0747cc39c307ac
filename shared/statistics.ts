import type { Interval } from './tasks/classification/evaluation.ts';

/** The normal quantile for a two-sided 95% interval. */
export const Z_95 = 1.959963984540054;
/** Probabilities are kept this far from 0 and 1 in the log loss, as in Spark. */
const LOG_LOSS_EPSILON = 1e-15;

export function logLossOf(probability: number): number {
  if (probability < LOG_LOSS_EPSILON) return -Math.log(LOG_LOSS_EPSILON);
  return probability > 1 - LOG_LOSS_EPSILON ? LOG_LOSS_EPSILON : -Math.log(probability);
}

/** 0 of nothing is 0, as in Spark and scikit-learn. */
export const ratio = (part: number, whole: number) => (whole === 0 ? 0 : part / whole);

export function sumArrays(parts: readonly Float64Array[]): Float64Array {
  const total = new Float64Array(parts[0].length);
  for (const part of parts) for (let i = 0; i < total.length; i++) total[i] += part[i];
  return total;
}

/** The squared standard error of a mean, from the values' sum and sum of squares. */
export function varianceOfMean(count: number, total: number, squares: number): number {
  return count < 2 ? 0 : Math.max(0, squares - (total * total) / count) / (count - 1) / count;
}

export function normalInterval(estimate: number, variance: number, highest: number): Interval {
  const margin = Z_95 * Math.sqrt(variance);
  return [Math.max(0, estimate - margin), Math.min(highest, estimate + margin)];
}

export function wilsonInterval(successes: number, trials: number): Interval {
  if (trials === 0) return [0, 1];
  const zSquared = Z_95 * Z_95;
  const centre = (successes + zSquared / 2) / (trials + zSquared);
  const margin =
    (Z_95 * Math.sqrt((successes * (trials - successes)) / trials + zSquared / 4)) / (trials + zSquared);
  return [successes === 0 ? 0 : centre - margin, successes === trials ? 1 : centre + margin];
}
