import { varianceOfMean, Z_95 } from '../statistics.ts';
import { sum } from '../sum.ts';
import { counted } from '../words.ts';
import type { Metric } from './metric.ts';
import { formatMetric } from './metric.ts';

/** Two models on the same rows. The test is paired: a row that is hard for both says nothing. */
export interface Difference {
  metric: string;
  rows: number;
  candidate: number;
  live: number;
  /** How much worse the candidate is. Negative where it is better. */
  loss: number;
  standardError: number;
  /** On enough rows any difference is significant. A smaller loss than this is not worth holding a release for. */
  smallestLoss: number;
}

/** `allowance` is how much the rows may flatter the live model. */
export function isClearlyWorse({ loss, standardError, smallestLoss }: Difference, allowance = 0): boolean {
  return loss - allowance > Math.max(Z_95 * standardError, smallestLoss);
}

export function describeDifference(difference: Difference, metric: Metric): string {
  const { rows, loss, standardError } = difference;
  let verdict = 'no worse';
  if (loss > 0)
    verdict =
      loss > Z_95 * standardError ? 'worse by too little to matter' : 'a difference that chance can explain';
  if (isClearlyWorse(difference)) verdict = 'clearly worse';
  return `On the same ${counted(rows, 'row')}, ${bothValues(difference, metric)}: ${verdict}.`;
}

export function bothValues({ candidate, live }: Difference, metric: Metric): string {
  return `its ${metric.title} is ${formatMetric(metric, candidate)} and the live version's is ${formatMetric(metric, live)}`;
}

/** The squared standard error of the mean of a − b. */
export function varianceOfDifference(a: Float64Array, b: Float64Array): number {
  const differences = a.map((value, i) => value - b[i]);
  return varianceOfMean(a.length, sum(differences), sum(differences.map((value) => value * value)));
}
