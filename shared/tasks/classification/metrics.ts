import type { Interval } from '../../statistics.ts';
import { normalInterval, ratio, varianceOfMean, wilsonInterval } from '../../statistics.ts';
import { sum } from '../../sum.ts';
import type { CalibrationBin, ClassEvaluation, Curve, OneClassMetrics } from './evaluation.ts';
import { logLossOf } from './log-loss.ts';
import { CALIBRATION_BINS, confusionRows, type Tally } from './tally.ts';

/** The tally has at least one row. */
export function evaluationOf(tally: Tally, curves: Curve[]): ClassEvaluation {
  const { positive } = tally;
  const confusion = confusionRows(tally.confusion, tally.numClasses);
  const rows = sum(tally.confusion);
  const correct = sum(confusion.map((row, index) => row[index]));
  const perClass = metricsByClass(confusion);
  const [loss, squaredLoss] = tally.losses;
  const logLoss = loss / rows;
  const auc = curves.length === 0 ? null : sum(curves.map((curve) => curve.auc)) / curves.length;
  return {
    metrics: { rows, auc, accuracy: correct / rows, logLoss, ...overall(perClass, positive), confusion },
    intervals: {
      accuracy: wilsonInterval(correct, rows),
      logLoss: normalInterval(logLoss, varianceOfMean(rows, loss, squaredLoss), Number.MAX_VALUE),
      ...(curves.length > 0 && { auc: meanInterval(curves.map((curve) => curve.aucInterval)) }),
      ...(positive === undefined
        ? { recall: wilsonInterval(correct, rows) }
        : binaryIntervals(confusion, positive)),
    },
    baseline: baselineOf(perClass, positive),
    ...(positive !== undefined && { positive }),
    perClass,
    curves,
    calibration: calibrationBins(tally.calibration),
  };
}

function metricsByClass(confusion: number[][]): OneClassMetrics[] {
  return confusion.map((row, index) =>
    scoreClass(row[index], sum(row), sum(confusion.map((other) => other[index]))),
  );
}

function scoreClass(found: number, rows: number, predicted: number): OneClassMetrics {
  return {
    rows,
    precision: ratio(found, predicted),
    recall: ratio(found, rows),
    f1: ratio(2 * found, rows + predicted),
  };
}

function overall(perClass: OneClassMetrics[], positive: number | undefined): Omit<OneClassMetrics, 'rows'> {
  const counted = positive === undefined ? perClass : [{ ...perClass[positive], rows: 1 }];
  const weighted = (metric: keyof OneClassMetrics) =>
    sum(counted.map((one) => one.rows * one[metric])) / sum(counted.map((one) => one.rows));
  return { precision: weighted('precision'), recall: weighted('recall'), f1: weighted('f1') };
}

/** However the classes' areas are correlated, the interval of their mean is no wider than this. */
function meanInterval(intervals: Interval[]): Interval {
  const mean = (end: 0 | 1) => sum(intervals.map((interval) => interval[end])) / intervals.length;
  return [mean(0), mean(1)];
}

function binaryIntervals(confusion: number[][], positive: number): ClassEvaluation['intervals'] {
  const found = confusion[positive][positive];
  const missed = confusion[positive][1 - positive];
  const falseAlarms = confusion[1 - positive][positive];
  // F1 is a rising function of this proportion.
  const [low, high] = wilsonInterval(found, found + missed + falseAlarms);
  return {
    precision: wilsonInterval(found, found + falseAlarms),
    recall: wilsonInterval(found, found + missed),
    f1: [(2 * low) / (1 + low), (2 * high) / (1 + high)],
  };
}

function baselineOf(perClass: OneClassMetrics[], positive: number | undefined): ClassEvaluation['baseline'] {
  const counts = perClass.map((one) => one.rows);
  const rows = sum(counts);
  const largest = counts.indexOf(Math.max(...counts));
  const guessed = counts.map((count, index) =>
    index === largest ? scoreClass(count, count, rows) : scoreClass(0, count, 0),
  );
  return {
    class: largest,
    auc: 0.5,
    accuracy: counts[largest] / rows,
    logLoss: sum(counts.map((count) => count * logLossOf(count / rows))) / rows,
    ...overall(guessed, positive),
  };
}

function calibrationBins(sums: Float64Array): CalibrationBin[] {
  return Array.from({ length: CALIBRATION_BINS }, (_, bin) => sums.subarray(3 * bin, 3 * bin + 3))
    .filter(([rows]) => rows > 0)
    .map(([rows, probabilities, hits]) => ({ rows, predicted: probabilities / rows, observed: hits / rows }));
}
