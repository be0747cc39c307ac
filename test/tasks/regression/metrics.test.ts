import { expect, test } from 'vitest';
import { isClearlyWorse } from '../../../shared/tasks/difference.ts';
import { compareErrors } from '../../../shared/tasks/regression/compare.ts';
import { recorded } from '../../support/recorded.ts';
import { CASES, evaluate, expectParity } from './parity.ts';
import { draws } from './synthetic.ts';

test.each(CASES)('gives the recorded metrics of Spark and scikit-learn: $name', (rows) =>
  expectParity(rows, recorded('quantity-metrics')[rows.name]),
);

test('a row without a label counts nowhere', () => {
  const { metrics } = evaluate(
    { labels: [Number.NaN, 1, Number.NaN, 3], predictions: [9, 2, 9, 2], mean: 0 },
    1,
  );
  expect(metrics).toEqual({ rows: 2, rmse: 1, mae: 1, r2: 0 });
});

test.each([
  ['one row', [1], [2], null],
  ['one label', [0.1, 0.1, 0.1, 0.1], [1, 2, 3, 4], null],
  ['no error', [1, 2, 3], [1, 2, 3], 1],
  ['errors whose squares overflow', [1, 2, 3], [1e300, -1e300, 0], null],
])('is strict JSON with %s', (_, labels, predictions, r2) => {
  const evaluation = evaluate({ labels, predictions, mean: 0.7 }, 3);
  expect(JSON.parse(JSON.stringify(evaluation))).toEqual(evaluation);
  expect(evaluation.metrics.r2).toBe(r2);
});

test('a comparison holds a worse model, and seldom one that is as good', () => {
  const { normal } = draws(1);
  const timesHeld = (noise) =>
    Array.from({ length: 100 }, () => {
      const labels = Float64Array.from({ length: 200 }, normal);
      const [candidate, live] = [noise, 1].map((own) => labels.map((label) => label + own * normal()));
      return compareErrors(labels, candidate, live);
    }).filter((difference) => isClearlyWorse(difference)).length;
  expect(timesHeld(1)).toBeLessThanOrEqual(7);
  expect(timesHeld(1.4)).toBeGreaterThanOrEqual(95);
});
