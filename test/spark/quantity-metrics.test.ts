import { beforeAll, test } from 'vitest';
import { askPython } from '../support/python.ts';
import { record } from '../support/recorded.ts';
import { CASES, expectParity } from '../tasks/regression/parity.ts';

let answers;
beforeAll(async () => {
  answers = await askPython('quantity_metrics.py', CASES);
  record('quantity-metrics', answers);
});

test.each(CASES)('gives the metrics of Spark and scikit-learn: $name', (rows) =>
  expectParity(rows, answers[rows.name]),
);
