// Scores of held-out rows. Log loss is weighted as training is; the others count every row once, as a report does.

import type { Scores } from '../../learners/logistic-regression/classifier.ts';
import type { TuningMetric } from '../../learners/logistic-regression/params.ts';
import type { Examples } from '../../ml/examples.ts';
import { sum } from '../../sum.ts';
import { areaUnderRoc } from './ranking/auc.ts';

/** Spark's bound, which keeps the loss of a certain mistake finite. */
const LEAST_PROBABILITY = 1e-15;

/** The probability given to a class, for the rows that are in it and those that aren't. */
export interface Sides {
  positives: Float64Array;
  negatives: Float64Array;
}

export function isBetter(metric: TuningMetric, score: number, than: number): boolean {
  return metric === 'logLoss' ? score < than : score > than;
}

export function heldOutScore(
  metric: TuningMetric,
  scores: Scores,
  rows: Examples,
  { positive, rowsPerRow }: { positive: number; rowsPerRow: readonly number[] },
): number {
  const classes = rowsPerRow.length;
  if (metric === 'logLoss') return logLoss(scores, rows, classes);
  const [actual, predicted, right] = Array.from({ length: 3 }, () => new Float64Array(classes));
  for (const [row, label] of rows.labels.entries()) {
    actual[label] += rowsPerRow[label];
    predicted[scores.prediction[row]] += rowsPerRow[label];
    if (scores.prediction[row] === label) right[label] += rowsPerRow[label];
  }
  if (metric === 'accuracy') return sum(right) / sum(actual);
  const ofClass = (k: number) => {
    if (metric === 'f1') return (2 * right[k]) / (actual[k] + predicted[k]);
    const { positives, negatives } = sidesOf(scores, rows, k);
    return areaUnderRoc(positives, negatives);
  };
  if (classes === 2) return ofClass(positive);
  return sum(actual.map((count, k) => (count > 0 ? count * ofClass(k) : 0))) / sum(actual);
}

export function sidesOf({ probability }: Scores, { labels }: Examples, positive: number): Sides {
  const classes = probability.length / labels.length;
  const parted = new Float64Array(labels.length);
  let positives = 0;
  let negatives = labels.length;
  for (let row = 0; row < labels.length; row++) {
    parted[labels[row] === positive ? positives++ : --negatives] = probability[row * classes + positive];
  }
  return { positives: parted.subarray(0, positives), negatives: parted.subarray(positives) };
}

function logLoss({ probability }: Scores, { labels, weights }: Examples, classes: number): number {
  let loss = 0;
  let total = 0;
  for (let row = 0; row < labels.length; row++) {
    const weight = weights?.[row] ?? 1;
    loss -= weight * Math.log(Math.max(probability[row * classes + labels[row]], LEAST_PROBABILITY));
    total += weight;
  }
  return loss / total;
}
