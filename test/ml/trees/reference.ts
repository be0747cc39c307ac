// JavaScript reference implementations of kernels/trees/, and tables of every kind of column to try them on.
import { mix } from '../../../shared/data/prepare/draw.ts';
import { seededRandom } from '../../support/synthetic.ts';

export function featuresOf(rows) {
  const entries = rows.map((row) => [...row.entries()].filter(([, value]) => value !== 0));
  const offsets = new Uint32Array(rows.length + 1);
  for (const [row, own] of entries.entries()) offsets[row + 1] = offsets[row] + own.length;
  return {
    type: 'vector',
    size: rows[0].length,
    offsets,
    indices: Int32Array.from(entries.flat(), ([feature]) => feature),
    values: Float64Array.from(entries.flat(), ([, value]) => value),
  };
}

const ARITIES = { 4: 3, 5: 9, 6: 400 };

/** Synthetic: smooth, missing, sparse and skewed numbers, three kinds of categories, and more than one group of columns. */
export function mixedTable(count, seed = 1) {
  const random = seededRandom(seed);
  const whole = (below) => Math.floor(below * random());
  const rows = Array.from({ length: count }, () => [
    4 * random() - 2,
    random() < 0.3 ? Number.NaN : whole(20),
    random() < 0.88 ? 0 : [Number.NaN, -1, 1, 2 * random()][whole(4)],
    Math.exp(40 * random()),
    whole(3),
    random() < 0.02 ? [Number.NaN, 9, -1, 0.5][whole(4)] : whole(9),
    Math.floor(400 * random() ** 2),
    ...Array.from({ length: 8 }, () => whole(4)),
  ]);
  const signal = rows.map(
    ([a, b, c, d, e, f, g]) =>
      a +
      (Number.isNaN(b) ? 2 : b / 10) +
      3 * (c || 0) +
      Math.log(d) / 20 +
      (e % 2) +
      (f % 3 || 0) +
      (g % 2) +
      random(),
  );
  const features = featuresOf(rows);
  const set = { rows: count, entries: features.values.length, numFeatures: features.size, arities: ARITIES };
  const draws = new Uint32Array(count).map((_, row) => mix(row + 1));
  return { rows, set, examples: { features, labels: Float64Array.from(signal), draws } };
}

export function referenceBin({ starts, bounds, isCategorical }, column, value) {
  const own = [...bounds.subarray(starts[column], starts[column + 1] - 1)];
  const bin = own.findIndex((bound) => (isCategorical[column] ? value === bound : value <= bound));
  return bin < 0 ? own.length : bin;
}

/** For each row, each column's bin. */
export const referenceBins = (bins, rows) =>
  rows.map((row) => Array.from(bins.features, (feature, column) => referenceBin(bins, column, row[feature])));

export function referenceHistogram({ starts, bounds }, binned, sums, width, rows) {
  const histogram = new Float64Array((bounds.length + 1) * width);
  for (const row of rows) {
    const slots = [...binned[row].map((bin, column) => starts[column] + bin), bounds.length];
    for (const slot of slots)
      for (let k = 0; k < width; k++) histogram[slot * width + k] += sums[row * width + k];
  }
  return histogram;
}

/** The most that any threshold takes off twice the loss, by trying each on the rows. */
export function referenceGain(bins, binned, pairs, rows, { lambdaL1, lambdaL2, minSumHessianInLeaf }) {
  const score = ([gradient, curvature]) =>
    curvature < minSumHessianInLeaf
      ? Number.NEGATIVE_INFINITY
      : Math.max(0, Math.abs(gradient) - lambdaL1) ** 2 / (curvature + lambdaL2);
  const scoreOf = (isIn) => {
    const sums = [0, 0];
    for (const row of rows) if (isIn(row)) for (const k of [0, 1]) sums[k] += pairs[2 * row + k];
    return score(sums);
  };
  let best = Number.NEGATIVE_INFINITY;
  for (const column of bins.features.keys()) {
    if (bins.isCategorical[column]) continue;
    const missing = bins.starts[column + 1] - bins.starts[column] - 1;
    for (let last = 0; last < missing; last++) {
      for (const missingLeft of [false, true]) {
        const goesLeft = (row) =>
          binned[row][column] === missing ? missingLeft : binned[row][column] <= last;
        best = Math.max(best, scoreOf(goesLeft) + scoreOf((row) => !goesLeft(row)));
      }
    }
  }
  return best - scoreOf(() => true);
}

/** Rounds the values in place. No sum of them may exceed `bound` in size. Each moves by at most bound ÷ 2⁵¹. */
export function roundToGrid(values: Float64Array, bound: number): void {
  const shift = 6 * 2 ** Math.floor(Math.log2(bound));
  for (let i = 0; i < values.length; i++) values[i] = values[i] + shift - shift;
}
