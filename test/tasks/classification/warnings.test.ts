import { describe, expect, test } from 'vitest';
import { lookalikeCategories } from '../../../shared/data/profile/lookalikes.ts';
import { findLeaks } from '../../../shared/tasks/classification/leakage.ts';
import { tableOf } from '../../support/tables.ts';
import { evaluate, identityTraining, scoredRows, seeded, times, warningsFor } from './synthetic.ts';

async function warningsOf({ train = {}, test = {}, numClasses = 2, training, classes }) {
  const sets = {
    train: scoredRows({ rows: 1500, numClasses, ...train }),
    test: test && scoredRows({ rows: 600, numClasses, seed: 2, ...test }),
  };
  const table = tableOf({ margin: ['double', sets.train.margins.map(([margin]) => margin)] });
  return warningsFor({
    classes: classes ?? times(numClasses, (i) => `c${i}`),
    training: identityTraining(numClasses, training),
    evaluations: await evaluate(sets),
    sample: { table, labels: Int32Array.from(sets.train.labels) },
    featureColumns: train.signal > 3 ? [] : ['margin'],
  });
}

const both = (settings) => ({ train: settings, test: settings });
const rare = both({ share: 0.04 });

test.each([
  ['a healthy model', {}],
  ['a healthy model of many classes', { numClasses: 12 }],
  ['a weak but real signal', both({ signal: 0.35, rows: 8000 })],
  ['a perfect fit that still tests well', { train: { signal: 6 }, test: { signal: 3 } }],
  ['rare positives with balanced weights', { ...rare, training: { params: { classWeight: 'balanced' } } }],
])('%s gets no warning', async (_, settings) => {
  expect(await warningsOf(settings)).toEqual([]);
});

test.each([
  ['no-signal', both({ signal: 0, rows: 2400 }), /AUC on 2,400 test rows is 0\.(49|5)/],
  [
    'no-signal',
    { train: { signal: 0.11, rows: 8000 }, test: null },
    /AUC on 8,000 training rows is 0\.5[234]/,
  ],
  ['no-signal', { ...both({ signal: 0 }), numClasses: 12 }, /no better than guessing/],
  ['overfit', { train: { signal: 6 }, test: { signal: 0.7, rows: 301 } }, /AUC is 1\.00 on them but 0\.[67]/],
  ['overfit', { train: { signal: 6 }, numClasses: 12 }, /accuracy is 1\.00 on them/],
  [
    'overfit',
    { train: { signal: 6 }, test: { signal: 1.7, scale: 4 } },
    /log loss is 0\.0\d on them but 0\.[45]/,
  ],
  ['imbalance', rare, /Class "c1" is only [345]\.?\d?% .* classWeight: balanced/],
  ['few-rows', { train: { rows: 40 } }, /only 40 training rows/],
  ['few-rows', { test: { rows: 20, signal: 3 } }, /only 20 test rows/],
  ['few-rows', { test: { share: 1e-9 } }, /Class "c1" has no test rows/],
  ['not-converged', { training: { converged: false, iterations: 100 } }, /Raise maxIter above 100/],
])('warns of %s (%#)', async (code, settings, message) => {
  expect(await warningsOf(settings)).toEqual([{ code, message: expect.stringMatching(message) }]);
});

describe('leakage', () => {
  const { uniform, normal, pick } = seeded(4);
  // Each row comes twice, as after sampling with replacement.
  const twice = (values) => [...values, ...values];
  const labels = times(2000, () => Number(uniform() < 0.4));
  const column = (type, make) => [type, twice(labels.map(make))];
  const mostly = (label) => (uniform() < 0.975 ? label : 1 - label);
  const leaks = {
    status: column('string', (label) => (mostly(label) ? pick(['closed', 'lost']) : 'open')),
    flag: column('int', mostly),
    refund: column('double', (label) => label * (1 + 9 * uniform())),
    band: column('double', (label) => (label ? uniform() : pick([-1, 1]) * (1 + uniform()))),
    closedAt: column('timestamp', (label, row) => (label ? row * 1e6 : null)),
    complaint: column('string', (label, row) => (label ? `${row} ${'is what went wrong '.repeat(4)}` : null)),
  };
  const honest = {
    id: column('long', (_, row) => row),
    key: column('string', (_, row) => `k${row}`),
    note: column('string', (_, row) => `${row} ${'and so on '.repeat(9)}`),
    radius: column('double', (label) => normal() + 2.8 * label),
    segment: column('string', (label) => (uniform() < 0.85 ? `s${label}` : `s${1 - label}`)),
    constant: column('int', () => 1),
    nothing: column('double', () => null),
  };
  const sample = { table: tableOf({ ...leaks, ...honest }), labels: Int32Array.from(twice(labels)) };
  const named = (columns) => findLeaks(sample, columns, 2).map((leak) => leak.column);

  test('names codes, amounts and missing values that follow from the label', () => {
    expect(named(sample.table.names).sort()).toEqual(Object.keys(leaks).sort());
  });

  test('looks only at the columns that the features use', () => {
    expect(named(['STATUS', 'radius'])).toEqual(['status']);
    expect(named([])).toEqual([]);
  });

  test('is not tripped by a rare class that no column finds', () => {
    const rareLabels = Int32Array.from(times(4000, () => Number(uniform() < 0.005)));
    expect(findLeaks({ ...sample, labels: rareLabels }, sample.table.names, 2)).toEqual([]);
  });
});

test('values that differ only in case or padding are pointed out', async () => {
  const table = tableOf({
    town: ['string', times(200, (row) => (row % 20 ? 'Ede' : 'EDE '))],
    slip: ['string', times(200, (row) => (row ? 'Ede' : 'ede'))],
  });
  expect(lookalikeCategories(table, ['town', 'slip'])).toEqual([
    expect.stringMatching(/"town" holds both "Ede" and "EDE ".*lower\(trim/),
  ]);
  expect(await warningsOf({ classes: ['Yes', 'yes'] })).toEqual([
    { code: 'lookalike-values', message: expect.stringContaining('label has both "Yes" and "yes"') },
  ]);
  expect(await warningsOf({ classes: ['caf\u00e9', 'cafe\u0301'] })).toHaveLength(1);
});
