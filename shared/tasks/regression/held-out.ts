// Scores of held-out rows, weighted as training is.

import type { Examples } from '../../ml/examples.ts';
import type { Criterion } from '../../ml/tuning/cross-validation.ts';
import type { QuantityScores } from './target.ts';
import { QUANTITY_METRICS, QUANTITY_TUNING_METRICS } from './target.ts';

const METRICS = { ...QUANTITY_METRICS, ...QUANTITY_TUNING_METRICS };
type MetricName = keyof typeof METRICS;

export function quantityCriterion(metric: string): Criterion<QuantityScores> {
  const name = metric as MetricName;
  return {
    metric,
    higherIsBetter: METRICS[name].higherIsBetter,
    measure: ({ prediction }, rows) => weightedErrors(prediction, rows)[name],
  };
}

function weightedErrors(prediction: Float64Array, { labels, weights }: Examples): Record<MetricName, number> {
  let [total, absolute, squares, mean, variation] = [0, 0, 0, 0, 0];
  for (let row = 0; row < labels.length; row++) {
    const weight = weights ? weights[row] : 1;
    if (weight === 0) continue;
    const error = labels[row] - prediction[row];
    total += weight;
    absolute += weight * Math.abs(error);
    squares += weight * error * error;
    const deviation = labels[row] - mean;
    mean += deviation * (weight / total);
    variation += weight * deviation * (labels[row] - mean);
  }
  return {
    rmse: Math.sqrt(squares / total),
    mse: squares / total,
    mae: absolute / total,
    r2: variation > 0 ? 1 - squares / variation : Number.NaN,
  };
}
