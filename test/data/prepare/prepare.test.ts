import fc from 'fast-check';
import { expect, test } from 'vitest';
import { drawForRows } from '../../../shared/data/prepare/draw.ts';
import { labelStats } from '../../../shared/data/prepare/label-stats.ts';
import { originalColumns, prepare } from '../../../shared/data/prepare/prepare.ts';
import { numberColumn, stringColumn } from '../../../shared/data/table/values.ts';
import { classesOf } from '../../../shared/tasks/classification/classes.ts';
import { cellsOf, tableOf } from '../../support/tables.ts';

const ROWS = 40_000;
const sample = (fraction, withReplacement = false, seed = 1) => ({
  kind: 'sample',
  fraction,
  withReplacement,
  seed,
});

/** The ids of rows `from..to` of a file that end up on each side. */
function sides({ steps = [], split, from = 0, to = ROWS, file = 'a.csv', role = 'train' }) {
  const ids = Array.from({ length: to - from }, (_, i) => from + i);
  const rows = { table: tableOf({ id: ['int', ids] }), numbers: Float64Array.from(ids) };
  const { train, test } = prepare(
    rows,
    { steps, label: 'id % 2', split, keep: ['id'], originals: [] },
    { file, role },
  );
  return { train: cellsOf(train.table.column('id')), test: cellsOf(test.table.column('id')) };
}

/** Within four standard deviations of a binomial count. */
function expectShare(count, share, of = ROWS) {
  expect(Math.abs(count - share * of)).toBeLessThan(4 * Math.sqrt(of * share * (1 - share)));
}

test('sampling and splitting do not depend on where shards are cut', () => {
  const property = fc.property(fc.integer({ min: 0, max: 300 }), fc.integer(), (cut, seed) => {
    const options = {
      steps: [sample(1.5, true, seed), sample(0.8, false, seed)],
      split: { train: 0.7, seed },
    };
    const [first, second] = [sides({ ...options, to: cut }), sides({ ...options, from: cut, to: 300 })];
    expect({ train: [...first.train, ...second.train], test: [...first.test, ...second.test] }).toEqual(
      sides({ ...options, to: 300 }),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("a file's format and compression don't change its split, but its name does", () => {
  const splitOf = (file) => sides({ split: { train: 0.5, seed: 1 }, to: 200, file });
  expect(splitOf('y=1/a.snappy.parquet')).toEqual(splitOf('y=1/a.csv.gz'));
  expect(splitOf('y=1/a.csv')).not.toEqual(splitOf('y=2/a.csv'));
  expect(splitOf('trips.2016.csv')).not.toEqual(splitOf('trips.2017.csv'));
});

test('two steps with one seed draw independently', () => {
  const { train, test } = sides({ steps: [sample(0.5), sample(0.5)], split: { train: 0.7, seed: 1 } });
  expectShare(train.length, 0.25 * 0.7);
  expectShare(test.length, 0.25 * 0.3);
});

test('with replacement, rows come a Poisson number of times, and copies stay on one side', () => {
  const { train, test } = sides({ steps: [sample(0.9, true)], split: { train: 0.7, seed: 1 } });
  const copies = new Array(ROWS).fill(0);
  for (const id of [...train, ...test]) copies[id]++;
  for (const [count, factorial] of [1, 1, 2, 6].entries()) {
    expectShare(
      copies.filter((times) => times === count).length,
      (Math.exp(-0.9) * 0.9 ** count) / factorial,
    );
  }
  const trained = new Set(train);
  expect(test.filter((id) => trained.has(id))).toEqual([]);
});

test('a later sample treats copies as rows of their own', () => {
  // Thinning a Poisson count by a half gives a Poisson count of half the mean.
  expectShare(new Set(sides({ steps: [sample(2, true), sample(0.5)] }).train).size, 1 - Math.exp(-1));
});

test('test files are filtered but not sampled', () => {
  const steps = [sample(0.1), { kind: 'filter', expression: 'id < 3' }];
  expect(sides({ steps, to: 10, role: 'test' })).toEqual({ train: [], test: [0, 1, 2] });
});

test('draws stay as released, or every split would move', () => {
  // Worked out apart, with Python's integers.
  expect([
    ...drawForRows({ purpose: 'split', seed: 42, file: 'a.csv' }, Float64Array.of(0, 1, 2 ** 32)),
  ]).toEqual([3310110644, 2340311954, 1475455747]);
});

test('a derived column may take the name of a source column, which is still kept as it was', () => {
  const rows = { table: tableOf({ x: ['int', [1, null, 3]] }), numbers: Float64Array.of(0, 1, 2) };
  const steps = [{ kind: 'derive', name: 'X', expression: 'x * 10' }];
  const { train, rowFlow } = prepare(
    rows,
    { steps, label: 'x > 10', keep: ['x'], originals: ['x'] },
    { file: 'a', role: 'train' },
  );
  expect(cellsOf(train.table.column('x'))).toEqual([10, 30]);
  expect(cellsOf(originalColumns(train.table, ['x']).column('x'))).toEqual([1, 3]);
  expect(rowFlow.at(-1)).toMatchObject({ step: 'label', rowsIn: 3, rowsOut: 2 });
});

test('classes sort ascending, booleans are 0 and 1, and the last is positive unless another is named', () => {
  const targetOf = (column, options = {}) =>
    classesOf({ train: labelStats(column), test: { rows: 0, counts: new Map() }, options });
  expect(targetOf(numberColumn('int', [10, 9, -1, 9])).classes).toEqual([-1, 9, 10]);
  const booleans = numberColumn('boolean', [true, false]);
  expect(targetOf(booleans).classes).toEqual([0, 1]);
  expect(targetOf(stringColumn(['b', '__proto__', 'B'])).classes).toEqual(['B', '__proto__', 'b']);
  expect([undefined, false, '0'].map((positive) => targetOf(booleans, { positive }).positive)).toEqual([
    1, 0, 0,
  ]);
  expect(() => targetOf(numberColumn('double', [...Array(1001).keys()]))).toThrow(
    'more than 1000 different values',
  );
});
