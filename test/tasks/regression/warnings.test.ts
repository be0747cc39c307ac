import { describe, expect, test } from 'vitest';
import { isCurved } from '../../../shared/tasks/regression/curvature.ts';
import { findLeaks } from '../../../shared/tasks/regression/leakage.ts';
import { quantityWarnings } from '../../../shared/tasks/regression/warnings.ts';
import { tableOf } from '../../support/tables.ts';
import { evaluate } from './parity.ts';
import { draws } from './synthetic.ts';

const { uniform, normal } = draws(1);
const rows = (length, value) => Array.from({ length }, (_, row) => value(row));

describe('leakage', () => {
  const miles = rows(400, () => Math.exp(0.7 + 0.8 * normal()));
  const fares = miles.map((distance) => Math.round(2 * (3 + 2.5 * distance + Math.abs(1.5 * normal()))) / 2);
  const tips = fares.map((fare) => (uniform() < 0.3 ? 0 : 0.4 * uniform() * fare + 3 * uniform()));
  function leaksOf(columns, labels = fares) {
    const typed = Object.entries(columns).map(([name, cells]) => [
      name,
      [typeof cells[0] === 'string' ? 'string' : 'double', cells],
    ]);
    return findLeaks(
      { table: tableOf(Object.fromEntries(typed)), labels: Float64Array.from(labels) },
      Object.keys(columns),
    );
  }

  test.each([
    ['other units', fares.map((fare) => Math.round(92 * fare) / 100), /explains/],
    ['other units, with gaps', fares.map((fare, row) => (row % 5 === 1 ? null : -100 * fare)), /explains/],
    ['a logarithm', fares.map(Math.log), /same order/],
    ['a total', fares.map((fare, row) => fare + tips[row] + 0.8), /total/],
    [
      'named bands',
      fares.map((fare) => (fare < 8 ? 'low' : fare < 15 ? 'middle' : 'high')),
      /separate range/,
    ],
    ['a flag', fares.map((fare) => Number(fare > 12)), /separate range/],
    ['tens', fares.map((fare) => Math.floor(fare / 10)), /separate range/],
  ])('finds %s', (_, copy, evidence) => {
    expect(leaksOf({ miles, copy })).toEqual([{ column: 'copy', evidence: expect.stringMatching(evidence) }]);
  });

  test('finds a total among refunds', () => {
    const booked = (values) => values.map((value, row) => (row % 20 === 0 ? -value : value));
    const total = booked(fares.map((fare, row) => fare + tips[row] + 0.8));
    expect(leaksOf({ miles, total }, booked(fares))).toMatchObject([{ column: 'total' }]);
  });

  test('finds the parts of which the label is the sum', () => {
    const [members, guests] = [100, 60].map((most) => rows(400, () => Math.floor(most * uniform())));
    const [leak] = leaksOf(
      { miles, members, guests },
      members.map((count, row) => count + guests[row]),
    );
    expect(leak.evidence).toBe('the label equals "members" + "guests"');
  });

  test.each([
    ['a distance', miles],
    ['a distance that is always more than the fare', miles.map((distance) => 1609 * distance)],
    ['an estimate in the same units', fares.map((fare) => fare * Math.exp(0.1 * normal()))],
    ['a tip', tips],
    ['an id', rows(400, (row) => `ride ${row}`)],
    ['bands of the distance', miles.map((distance) => (distance < 2 ? 'near' : 'far'))],
    ['a constant', rows(400, () => 1)],
  ])('passes %s', (_, honest) => expect(leaksOf({ honest })).toEqual([]));

  test('passes a category that parts the label into clusters', () => {
    const kind = rows(400, (row) => `kind ${row % 2}`);
    expect(
      leaksOf(
        { kind },
        rows(400, (row) => 10 * (row % 2) + normal()),
      ),
    ).toEqual([]);
  });
});

describe('from the metrics', () => {
  /** Labels with a variance of 1, of which the predictions explain this share. */
  function explained(share, count) {
    const predictions = rows(count, () => Math.sqrt(share) * normal());
    return {
      predictions,
      labels: predictions.map((value) => value + Math.sqrt(1 - share) * normal()),
      mean: 0,
    };
  }
  function codesOf(train, test) {
    const inspection = {
      predictions: Float64Array.from(test.predictions),
      labels: Float64Array.from(test.labels),
    };
    const sample = { table: tableOf({ x: ['double', []] }), labels: new Float64Array() };
    const evaluations = { train: evaluate(train), test: evaluate(test) };
    return quantityWarnings({
      evaluations,
      inspection,
      sample,
      featureColumns: [],
      againstOverfitting: '',
    }).map(({ code }) => code);
  }

  test.each([
    ['a sound model', [0.8, 700], [0.8, 300], []],
    ['a weak but real signal', [0.06, 3000], [0.06, 3000], []],
    ['noise', [0.001, 700], [0.001, 300], ['no-signal']],
    ['memorised rows', [0.97, 700], [0.5, 300], ['overfit']],
    ['few training rows', [0.9, 40], [0.9, 300], ['few-rows']],
    ['few test rows', [0.9, 700], [0.9, 20], ['few-rows']],
  ])('%s', (_, train, test, codes) =>
    expect(codesOf(explained(...train), explained(...test))).toEqual(codes),
  );

  test('one wild label is neither overfitting nor a lack of signal', () => {
    const test = explained(0.9, 300);
    test.labels[0] = 500;
    expect(codesOf(explained(0.9, 700), test)).toEqual([]);
  });
});

test('a curve is told from a line, even one whose noise grows', () => {
  const edges = rows(9, (at) => (at + 1) / 10);
  const timesCurved = (labelOf) =>
    rows(30, () => Float64Array.from(rows(500, uniform))).filter((values) =>
      isCurved({ values, labels: values.map(labelOf), edges }, (value) => value),
    ).length;
  expect(timesCurved((x) => 1e9 + 3 * x)).toBe(0);
  expect(timesCurved((x) => x + x ** 3 * normal())).toBeLessThanOrEqual(1);
  expect(timesCurved((x) => x * x + 0.1 * normal())).toBe(30);
});
