import { describe, expect, test } from 'vitest';
import { Arena } from '../../../shared/engine/wasm/arena.ts';
import { sliceExamples } from '../../../shared/ml/examples.ts';
import { logLoss, poisson, squared } from '../../../shared/ml/losses/boosting.ts';
import { binExamples } from '../../../shared/ml/trees/bin-examples.ts';
import { BinnedTable } from '../../../shared/ml/trees/binned-table.ts';
import { BOOSTING_DEFAULTS } from '../../../shared/ml/trees/boosting-params.ts';
import { Derivatives } from '../../../shared/ml/trees/derivatives.ts';
import { SplitFinder } from '../../../shared/ml/trees/find-split.ts';
import { Histograms } from '../../../shared/ml/trees/histograms.ts';
import { Partitioner } from '../../../shared/ml/trees/partition.ts';
import { seededRandom } from '../../support/synthetic.ts';
import { mixedTable, referenceBins, referenceGain, referenceHistogram, roundToGrid } from './reference.ts';

const ROWS = 2501;
const { rows, set, examples } = mixedTable(ROWS);
const shards = [
  sliceExamples(examples, 0, 700),
  sliceExamples(examples, 700, 700),
  sliceExamples(examples, 700, ROWS),
];
const { table } = binExamples(shards, set, { maxBin: 30, minDataInLeaf: 1 });
const { arena, bins } = table;
const binned = referenceBins(bins, rows);
const random = seededRandom(3);

function allocated(Type, values) {
  const array = arena.allocate(Type, values.length);
  array.set(values);
  return array;
}

const someRows = (share) =>
  allocated(
    Int32Array,
    [...rows.keys()].filter(() => random() < share),
  );

function randomSums(width) {
  const sums = allocated(
    Float64Array,
    Array.from({ length: ROWS * width }, (_, i) => random() - (i % 2 ? 0 : 0.5)),
  );
  roundToGrid(sums, ROWS);
  return sums;
}

describe.each([1, 3])('in %i parts', (parts) => {
  test.each([2, 6])('a histogram of width %i is exactly the reference, also by subtraction', (width) => {
    arena.partsFor = () => parts;
    const histograms = new Histograms(table, width);
    const [sums, order] = [randomSums(width), someRows(0.95)];
    const [parent, child] = [histograms.allocate().fill(7), histograms.allocate()];
    for (const middle of [0, 3, 2100]) {
      histograms.build(parent, sums, order, 0, order.length);
      histograms.build(child, sums, order, middle, order.length);
      expect(child.join()).toBe(referenceHistogram(bins, binned, sums, width, order.subarray(middle)).join());
      histograms.subtract(parent, child);
      expect(parent.join()).toBe(
        referenceHistogram(bins, binned, sums, width, order.subarray(0, middle)).join(),
      );
    }
  });

  test('a partition by any column keeps each side in order, and leaves the other rows alone', () => {
    arena.partsFor = () => parts;
    const partitioner = new Partitioner(table);
    for (const column of bins.features.keys()) {
      partitioner.goesLeft.set(partitioner.goesLeft.map(() => +(random() < 0.5)));
      const order = someRows(0.1);
      const given = [...order];
      const side = (left) =>
        given.slice(5, -5).filter((row) => partitioner.goesLeft[binned[row][column]] === left);
      expect(partitioner.split(order, 5, order.length - 5, column)).toBe(5 + side(1).length);
      expect([...order]).toEqual([...given.slice(0, 5), ...side(1), ...side(0), ...given.slice(-5)]);
    }
  });
});

test.each([{}, { lambdaL2: 3 }, { lambdaL1: 0.4, lambdaL2: 1 }, { minSumHessianInLeaf: 9 }])(
  'the threshold that is found has the best gain, with %o',
  (given) => {
    const params = { ...BOOSTING_DEFAULTS, minDataInLeaf: 0, ...given };
    const [histograms, finder] = [new Histograms(table, 2), new SplitFinder(table, params)];
    finder.select(bins.features.map((_, column) => column).filter((column) => !bins.isCategorical[column]));
    const [histogram, pairs] = [histograms.allocate(), randomSums(2)];
    for (let trial = 0; trial < 15; trial++) {
      const order = someRows(0.025);
      histograms.build(histogram, pairs, order, 0, order.length);
      const { column, bins: last, missingLeft, gradient, gain } = finder.find(histogram, order.length, 0);
      expect(gain).toBeCloseTo(referenceGain(bins, binned, pairs, order, params), 10);
      const missing = bins.starts[column + 1] - bins.starts[column] - 1;
      const left = order.filter((row) =>
        binned[row][column] === missing ? missingLeft : binned[row][column] <= last,
      );
      expect(gradient).toBe(left.reduce((sum, row) => sum + pairs[2 * row], 0));
    }
  },
);

test.each([
  ['two classes', logLoss(2), 2],
  ['five classes', logLoss(5), 5],
  ['squared error', squared, 9],
  ['Poisson', poisson, 9],
])('the derivatives of %s are the reference, on a grid', (_, objective, labelCount) => {
  const count = 1203;
  const labels = new Float64Array(count).map(() => Math.floor(labelCount * random()));
  const weights = labels.map((_, row) => (row < 1000 ? row % 2 : 3 * random()));
  const derivatives = new Derivatives(arena, objective, labels, weights);
  const margins = new Float64Array(count * objective.margins).map(() => 8 * random() - 4);
  if (labelCount < 9) margins.set([0, 900, 0, -900, 900, 40, -40, 0, 0, -2000]);
  derivatives.margins.set(margins);
  const expected = new Float64Array(2 * margins.length);
  const loss = objective.derive(labels, weights, margins, expected);
  expect(derivatives.update()).toBeCloseTo(loss / weights.reduce((a, b) => a + b), 10);

  const pairs = Array.from({ length: objective.margins }, (_, k) => [...derivatives.pairsOf(k)]).flat();
  expect(Math.max(...pairs.map((value, i) => Math.abs(value - expected[i])))).toBeLessThan(1e-9);
  for (const k of [0, 1]) {
    const own = pairs.slice(0, 2 * count).filter((_, i) => i % 2 === k);
    expect(own.reduce((a, b) => a + b)).toBe(own.toSorted().reduce((a, b) => a + b));
  }
});

test('an arena keeps its arrays as it grows, gives zeros again, and says when it is full', () => {
  const own = new Arena();
  const first = own.allocate(Int32Array, 4).fill(5);
  const mark = own.mark();
  own.allocate(Uint8Array, 300_000).fill(1);
  own.rewind(mark);
  expect(own.allocate(Uint8Array, 400_000).includes(1)).toBe(false);
  expect([...first]).toEqual([5, 5, 5, 5]);
  expect(() => own.allocate(Float64Array, 2 ** 29)).toThrow('over 4 GB');
});

test('a table that is released twice lends its arena to only one other', () => {
  const newTable = () => new BinnedTable(bins, []);
  const first = newTable();
  first.release();
  const second = newTable();
  first.release();
  expect([second.arena === first.arena, newTable().arena === first.arena]).toEqual([true, false]);
  second.release();
  expect(() => second.arena.release()).toThrow('released twice');
});
