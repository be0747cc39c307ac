// The cases that Spark's evaluators answer in test/spark/tuning.py, and the check of their answers.
import { expect } from 'vitest';
import { metricNamed } from '../../shared/pipeline/spec/learner-keys.ts';
import { sum } from '../../shared/sum.ts';
import { TASKS } from '../../shared/tasks/registry.ts';
import { scoredRows, seeded, times } from './classification/synthetic.ts';

const OF_CLASSES = ['accuracy', 'weightedPrecision', 'weightedRecall', 'weightedFMeasure'];

/** `rowsPerRow` is what a subsample's rows stand for, which Spark takes as their weight. */
function classCase([name, { rowsPerRow, ...settings }]) {
  const { numClasses, labels, margins } = scoredRows(settings);
  const probability = margins.map((row) => {
    const odds = (row.length === 1 ? [0, row[0]] : row).map(Math.exp);
    return odds.map((own) => own / odds.reduce((total, other) => total + other));
  });
  const prediction = probability.map((row) => row.indexOf(Math.max(...row)));
  const counts = rowsPerRow ?? times(numClasses, () => 1);
  const weight = labels.map((label) => counts[label]);
  return {
    name,
    task: 'classification',
    metrics: numClasses === 2 ? ['areaUnderROC', 'areaUnderPR', ...OF_CLASSES] : OF_CLASSES,
    columns: { label: labels, prediction, weight, score: probability.map((row) => row[1]) },
    measure: (criterion) =>
      criterion.measure(
        { probability: Float64Array.from(probability.flat()), prediction },
        { labels },
        counts,
      ),
  };
}

function quantityCase(name, weightOf) {
  const { normal, uniform } = seeded(1);
  const label = times(200, () => 1000 + 30 * normal());
  const prediction = label.map((value) => value + 5 + 20 * normal());
  const weight = label.map(() => weightOf(uniform()));
  // Spark's total sum of squares is the unbiased variance times (Σw − 1), which is exact only for weights of 1.
  const excess = (sum(weight) - 1) / (sum(weight) - sum(weight.map((w) => w * w)) / sum(weight));
  return {
    name,
    task: 'regression',
    metrics: ['rmse', 'mse', 'mae', 'r2'],
    columns: { label, prediction, weight },
    measure(criterion) {
      const value = criterion.measure({ prediction }, { labels: label, weights: weight }, [1]);
      return criterion.metric === 'r2' ? 1 - (1 - value) / excess : value;
    },
  };
}

export const CASES = [
  ...Object.entries({
    plain: { rows: 300 },
    'many ties': { rows: 300, step: 1, seed: 3 },
    'one score': { rows: 50, step: 1000, seed: 4 },
    'a negative ranks first': { rows: 60, signal: -2, seed: 5 },
    'rare positives': { rows: 600, share: 0.02, seed: 6 },
    'a subsample': { rows: 200, rowsPerRow: [7.5, 1], seed: 7 },
    'four classes': { rows: 300, numClasses: 4, seed: 8 },
  }).map(classCase),
  quantityCase('quantities', () => 1),
  quantityCase('weighted quantities', (draw) => 3 * draw),
];

export async function expectParity({ task, metrics, measure }, spark) {
  const { criterion } = await TASKS[task].training();
  expect(Object.keys(spark)).toEqual(metrics);
  for (const name of metrics)
    expect(measure(criterion(metricNamed(name), {}, { positive: 1 })), name).toBeCloseTo(spark[name], 9);
}
