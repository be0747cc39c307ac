import { expect, test } from 'vitest';
import { sliceExamples } from '../../../shared/ml/examples.ts';
import { binRows, takeBinned } from '../../../shared/ml/trees/bin-rows.ts';
import { layOutBins } from '../../../shared/ml/trees/bins.ts';
import { binSample, findBins } from '../../../shared/ml/trees/find-bins.ts';
import { featuresOf, mixedTable, referenceBins } from './reference.ts';

const OPTIONS = { maxBin: 255, minDataInLeaf: 1 };

function unpacked({ denseColumns, zeroBins, starts }, { rows, bytes, offsets, slots }) {
  return Array.from({ length: rows }, (_, row) => {
    const own = [
      ...bytes.subarray(row * denseColumns, (row + 1) * denseColumns),
      ...zeroBins.subarray(denseColumns),
    ];
    for (const slot of slots.subarray(offsets[row], offsets[row + 1])) {
      const column = starts.findLastIndex((start) => start <= slot);
      own[column] = slot - starts[column];
    }
    return own;
  });
}

function cutsOf(values, options) {
  const features = featuresOf(values.map((value) => [value]));
  const set = { rows: values.length, entries: values.length, numFeatures: 1 };
  return [...findBins([{ features }], set, { ...OPTIONS, ...options }).bounds.slice(0, -2)];
}

const upTo = (length, valueAt = (i) => i) => Array.from({ length }, (_, i) => valueAt(i));

test('cuts between distinct values, evenly where there are too many, and gives a frequent one its own bin', () => {
  expect(cutsOf(upTo(30, (i) => [-1, 0, 4][i % 3]))).toEqual([-0.5, 2]);
  expect(cutsOf(upTo(100), { maxBin: 4 })).toEqual([24.5, 49.5, 74.5]);
  expect(cutsOf([...upTo(61), ...Array(500).fill(20), Number.NaN], { maxBin: 4 })).toEqual([
    19.5, 20.5, 40.5,
  ]);
  expect(cutsOf(upTo(5000, Math.sin))).toHaveLength(254);
  const neighbours = [1 + Number.EPSILON, 1 + 2 * Number.EPSILON];
  expect(cutsOf(upTo(6, (i) => neighbours[i % 2]))).toEqual([neighbours[0]]);
});

test('leaves out a feature that cannot fill a leaf, and keeps one that differs only in being missing', () => {
  const rows = upTo(100, (i) => [7, +(i < 19), +(i < 20), i < 50 ? 1 : Number.NaN, Number.NaN, +(i >= 19)]);
  const set = { rows: 100, entries: 400, numFeatures: 6 };
  const bins = findBins([{ features: featuresOf(rows) }], set, { maxBin: 255, minDataInLeaf: 20 });
  expect([...bins.features]).toEqual([2, 3]);
});

test('samples the same rows from any shards, and none of weight 0', () => {
  const { examples, set } = mixedTable(400);
  const large = { ...set, rows: 1e6, entries: 1e6 };
  const weighted = { ...examples, weights: examples.labels.map((_, row) => row % 2) };
  const whole = [...binSample(weighted, large).draws];
  const shards = [sliceExamples(weighted, 0, 150), sliceExamples(weighted, 150, 400)];
  expect(shards.flatMap((shard) => [...binSample(shard, large).draws])).toEqual(whole);
  expect(whole).toEqual([...examples.draws].filter((draw, row) => row % 2 && draw < 0.2 * 2 ** 32));
});

test.each([255, 1000])('bins rows as the reference does, with maxBin %i', (maxBin) => {
  const { examples, set } = mixedTable(1000);
  const bins = findBins([examples], set, { ...OPTIONS, maxBin });
  const { rows, examples: others } = mixedTable(1500, 2);
  const [binned, expected] = [
    binRows(bins, sliceExamples(others, 10, 1500).features),
    referenceBins(bins, rows),
  ];
  expect(unpacked(bins, binned)).toEqual(expected.slice(10));
  expect(unpacked(bins, takeBinned(bins, binned, Uint32Array.of(7, 3)))).toEqual([
    expected[17],
    expected[13],
  ]);
});

test('bins values on the cuts, beyond them and at the ends of the doubles', () => {
  const values = [
    -Number.MAX_VALUE,
    -1e300,
    -1,
    0,
    5e-324,
    1e-320,
    1,
    1 + 1e-15,
    1e300,
    Number.MAX_VALUE,
    Number.NaN,
  ];
  const allCuts = [[], [1], [0, 5e-324], [-1, 0, 1], values.slice(0, -2), [-1.7e308, 1.7e308]];
  const columns = [...allCuts.map((cuts) => ({ cuts })), { categories: [] }, { categories: [1] }];
  for (const density of [1, 0]) {
    const bins = layOutBins(
      columns.length,
      {},
      columns.map((column, feature) => ({ ...column, feature, density })),
    );
    const rows = values.map((value) => columns.map(() => value));
    expect(unpacked(bins, binRows(bins, featuresOf(rows)))).toEqual(referenceBins(bins, rows));
  }
});
