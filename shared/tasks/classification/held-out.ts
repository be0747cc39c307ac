// Scores of held-out rows. Log loss is weighted as training is; the others count every row once, as a report does.

import type { Examples } from '../../ml/examples.ts';
import type { TuneOptions } from '../../ml/training.ts';
import type { Criterion } from '../../ml/tuning/cross-validation.ts';
import { sum } from '../../sum.ts';
import type { Metric } from '../metric.ts';
import { areaUnderPr } from './area-under-pr.ts';
import { logLossOf } from './log-loss.ts';
import { areaUnderRoc } from './ranking/auc.ts';
import type { Classes, ClassScores } from './target.ts';
import { CLASS_METRICS, CLASS_TUNING_METRICS } from './target.ts';
import type { Sides, ThresholdGoal } from './threshold.ts';
import { bestThreshold } from './threshold.ts';

const METRICS: Record<string, Metric> = { ...CLASS_METRICS, ...CLASS_TUNING_METRICS };

export function classCriterion(
  metric: string,
  options: TuneOptions['taskOptions'],
  { positive }: Classes,
): Criterion<ClassScores, Sides> {
  const goal = options.threshold as ThresholdGoal | undefined;
  return {
    metric,
    higherIsBetter: METRICS[metric].higherIsBetter,
    measure: (scores, rows, rowsPerRow) => heldOutScore(metric, scores, rows, { positive, rowsPerRow }),
    outOfFold: goal && {
      keep: (scores, rows) => sidesOf(scores, rows, positive),
      choose: (sides, counts) => ({
        threshold: bestThreshold(sides, goal, { positive: counts[positive], negative: counts[1 - positive] }),
        // It takes the place of any that the pipeline gave.
        thresholds: undefined,
      }),
    },
  };
}

function heldOutScore(
  metric: string,
  scores: ClassScores,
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
  if (metric === 'accuracy' || metric === 'weightedRecall') return sum(right) / sum(actual);
  const ofClass = (k: number) => {
    if (metric === 'f1' || metric === 'weightedFMeasure') return (2 * right[k]) / (actual[k] + predicted[k]);
    if (metric === 'weightedPrecision') return predicted[k] > 0 ? right[k] / predicted[k] : 0;
    if (metric === 'areaUnderPR') {
      const { labels } = rows;
      const own = Float64Array.from(labels, (_, row) => scores.probability[row * classes + k]);
      return areaUnderPr(
        own,
        (row) => rowsPerRow[labels[row]],
        (row) => labels[row] === k,
      );
    }
    const { positives, negatives } = sidesOf(scores, rows, k);
    return areaUnderRoc(positives, negatives);
  };
  if (classes === 2 && !metric.startsWith('weighted')) return ofClass(positive);
  return sum(actual.map((count, k) => (count > 0 ? count * ofClass(k) : 0))) / sum(actual);
}

function sidesOf({ probability }: ClassScores, { labels }: Examples, positive: number): Sides {
  const classes = probability.length / labels.length;
  const parted = new Float64Array(labels.length);
  let positives = 0;
  let negatives = labels.length;
  for (let row = 0; row < labels.length; row++) {
    parted[labels[row] === positive ? positives++ : --negatives] = probability[row * classes + positive];
  }
  return { positives: parted.subarray(0, positives), negatives: parted.subarray(positives) };
}

function logLoss({ probability }: ClassScores, { labels, weights }: Examples, classes: number): number {
  let loss = 0;
  let total = 0;
  for (let row = 0; row < labels.length; row++) {
    const weight = weights?.[row] ?? 1;
    loss += weight * logLossOf(probability[row * classes + labels[row]]);
    total += weight;
  }
  return loss / total;
}
