// Whether bins would tell the classes apart better than a straight line does.

import { chiSquaredQuantile } from '../../statistics.ts';
import { binsOf, SIGNIFICANCE, standardize } from '../binned-column.ts';
import type { BinnedColumn } from '../task-training.ts';

const MOST_CLASSES = 10;
const NEWTON_STEPS = 25;
/** Keeps the line finite where it separates the classes. */
const RIDGE = 0.1;

interface Bin {
  /** The mean of the bin's values, standardized. */
  x: number;
  rows: number;
  hits: number;
}

/**
 * A deviance test of a logistic line in `scale(value)` against one rate for each bin. Each class is set against
 * the largest, since in a multinomial model it is the odds of two classes that are linear.
 */
export function isCurved(
  { values, labels, edges }: BinnedColumn<Int32Array>,
  scale: (value: number) => number,
): boolean {
  const binOf = binsOf({ values, edges });
  const scaled = standardize(values.map(scale));
  const [largest, ...others] = largestClasses(labels);
  let deviance = 0;
  let freedom = 0;
  for (const other of others) {
    const all = Array.from({ length: edges.length + 1 }, (): Bin => ({ x: 0, rows: 0, hits: 0 }));
    for (let row = 0; row < labels.length; row++) {
      if (labels[row] !== largest && labels[row] !== other) continue;
      const bin = all[binOf[row]];
      bin.x += (scaled[row] - bin.x) / ++bin.rows;
      bin.hits += Number(labels[row] === other);
    }
    const bins = all.filter(({ rows }) => rows > 0);
    if (bins.length <= 2) continue;
    deviance += devianceOfLine(bins);
    freedom += bins.length - 2;
  }
  return freedom > 0 && deviance > chiSquaredQuantile(freedom, SIGNIFICANCE);
}

function largestClasses(labels: Int32Array): number[] {
  const counts = new Map<number, number>();
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, MOST_CLASSES)
    .map(([label]) => label);
}

function devianceOfLine(bins: readonly Bin[]): number {
  let [intercept, slope] = [0, 0];
  const rateAt = (x: number) => 1 / (1 + Math.exp(-intercept - slope * x));
  for (let step = 0; step < NEWTON_STEPS; step++) {
    let [g0, g1, h00, h01, h11] = [0, RIDGE * slope, RIDGE, 0, RIDGE];
    for (const { x, rows, hits } of bins) {
      const rate = rateAt(x);
      const [residual, weight] = [rows * rate - hits, rows * rate * (1 - rate)];
      g0 += residual;
      g1 += residual * x;
      h00 += weight;
      h01 += weight * x;
      h11 += weight * x * x;
    }
    const determinant = h00 * h11 - h01 * h01;
    const [d0, d1] = [(h11 * g0 - h01 * g1) / determinant, (h00 * g1 - h01 * g0) / determinant];
    // Newton's method overshoots from afar, so long steps are shortened.
    const length = Math.max(1, Math.hypot(d0, d1) / 2);
    intercept -= d0 / length;
    slope -= d1 / length;
  }
  const term = (seen: number, expected: number) => (seen === 0 ? 0 : 2 * seen * Math.log(seen / expected));
  return bins.reduce(
    (total, { x, rows, hits }) =>
      total + term(hits, rows * rateAt(x)) + term(rows - hits, rows * (1 - rateAt(x))),
    0,
  );
}
