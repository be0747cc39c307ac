// The cases that Spark, scikit-learn and SciPy answer in test/spark/metrics.py, and the check of their answers.
import { expect } from 'vitest';
import { compareModels } from '../../../shared/tasks/classification/compare.ts';
import { evaluate, scoredRows, seeded } from './synthetic.ts';

const SETTINGS = {
  plain: { rows: 600 },
  'first class positive': { rows: 400, positive: 0, seed: 2 },
  'many ties': { rows: 500, step: 0.5, seed: 3 },
  'one score': { rows: 50, step: 1000, seed: 4 },
  'probabilities that round to 0 and 1': { rows: 300, scale: 400, seed: 5 },
  'rare positives': { rows: 900, share: 0.02, seed: 6 },
  separable: { rows: 80, signal: 20, seed: 7 },
  'four classes': { rows: 500, numClasses: 4, seed: 8 },
  'twelve classes': { rows: 200, numClasses: 12, signal: 1, seed: 9 },
};

export const CASES = Object.entries(SETTINGS).map(([name, settings]) => {
  const rows = scoredRows(settings);
  const { normal } = seeded(99);
  const rival = rows.margins.map((margins) => margins.map((margin) => margin + Math.round(4 * normal()) / 4));
  return { name, positive: settings.positive ?? 1, ...rows, rival };
});

function closeTo(value) {
  if (typeof value === 'number') return expect.closeTo(value, 11);
  if (Array.isArray(value)) return value.map(closeTo);
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, closeTo(member)]));
}

function probabilities(margins) {
  return Float64Array.from(
    margins.flatMap((row) => {
      const all = row.length === 1 ? [0, row[0]] : row;
      return all.map((own) => 1 / all.reduce((total, other) => total + Math.exp(other - own), 0));
    }),
  );
}

export async function expectParity(rows, { spark, sklearn, comparison }) {
  const { train } = await evaluate({ train: rows }, { shards: 3, positive: rows.positive });
  expect(train.metrics).toMatchObject(closeTo(spark));
  expect(train).toMatchObject(closeTo(sklearn));
  if (!comparison) return;
  const models = { candidate: probabilities(rows.rival), live: probabilities(rows.margins) };
  expect(compareModels({ ...rows, labels: Int32Array.from(rows.labels), ...models })).toMatchObject(
    closeTo(comparison),
  );
}
