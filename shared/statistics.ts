/** At 95% confidence. */
export type Interval = [low: number, high: number];

/** The normal quantile for a two-sided 95% interval. */
export const Z_95 = 1.959963984540054;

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

/** Wilson and Hilferty's approximation of the quantile that matches the normal quantile `z`. */
export function chiSquaredQuantile(freedom: number, z: number): number {
  const variance = 2 / (9 * freedom);
  return freedom * (1 - variance + z * Math.sqrt(variance)) ** 3;
}
