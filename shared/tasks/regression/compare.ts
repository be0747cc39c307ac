// Two regressors on the same rows.

import type { Labels } from '../../data/prepare/labels.ts';
import { ratio } from '../../statistics.ts';
import { sum } from '../../sum.ts';
import type { Difference } from '../difference.ts';
import { varianceOfDifference } from '../difference.ts';
import { metricValue } from '../metric.ts';
import type { Comparer } from '../task-training.ts';
import type { Quantity, QuantityScores } from './target.ts';

/** As a share of the live version's error. */
const SMALLEST_LOSS = 0.01;

export const quantityComparer: Comparer<Quantity, QuantityScores> = {
  targetChange: () => undefined,
  areComparable: () => true,
  translate: (labels) => labels,
  compare: (labels, candidate, live) =>
    compareErrors(labels, candidate.scores.prediction, live.scores.prediction),
  // Errors have heavier tails than a normal distribution's, for which this would be √2.
  margin: (metric, metrics) => (3 * (metricValue(metrics, metric) ?? 0)) / Math.sqrt(metrics.rows),
};

/** A paired test of squared errors. */
export function compareErrors(
  labels: Labels,
  ...predictions: [candidate: Float64Array, live: Float64Array]
): Difference {
  const squares = predictions.map((own) => own.map((prediction, row) => (labels[row] - prediction) ** 2));
  const [candidate, live] = squares.map((own) => Math.sqrt(sum(own) / own.length));
  return {
    ...{ metric: 'rmse', rows: labels.length, candidate, live },
    loss: candidate - live,
    // a − b = (a² − b²) / (a + b)
    standardError: ratio(Math.sqrt(varianceOfDifference(squares[0], squares[1])), candidate + live),
    smallestLoss: SMALLEST_LOSS * live,
  };
}
