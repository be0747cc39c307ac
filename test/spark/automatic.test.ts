// Automatic stages and the linear model against tuned scikit-learn pipelines, on the same rows of public data sets.
import { expect, test } from 'vitest';
import { quoteName } from '../../shared/data/sql/quote.ts';
import { train } from '../pipeline/auto/train.ts';
import { scratchFolder } from '../support/files.ts';
import { askPython } from '../support/python.ts';

const TOLERANCE = 0.01;
/** Neither small nor lopsided, and no one column gives the label away. */
const HEALTHY = ['breast cancer', 'digits', 'penguin sex', 'affairs', 'doctor visits', 'cars'];

test.for([0, 1, 2])('the linear model comes within 0.01 AUC of scikit-learn, on split %i', async (seed) => {
  const figures = [];
  for (const set of await askPython('automatic.py', { folder: scratchFolder(), seed })) {
    const { summary } = await train(
      { label: quoteName(set.label), stages: ['LogisticRegression'] },
      { data: set.train, test: set.test },
    );
    const { auc } = summary.metrics.test;
    const warnings = summary.warnings.map(({ code }) => code).join(' ');
    expect.soft(auc, set.name).toBeGreaterThanOrEqual(set.auc - TOLERANCE);
    if (HEALTHY.includes(set.name)) expect.soft(warnings, set.name).toBe('');
    figures.push([set.name, set.rows, auc.toFixed(4), set.auc.toFixed(4), warnings].join(' | '));
  }
  console.log(['data set | rows | blobfit | scikit-learn | warnings', ...figures].join('\n'));
  expect(figures).toHaveLength(13);
});
