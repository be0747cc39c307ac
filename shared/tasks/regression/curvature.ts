// Whether bins would predict the label better than a straight line does.

import { chiSquaredQuantile } from '../../statistics.ts';
import { sum } from '../../sum.ts';
import { binsOf, SIGNIFICANCE, standardize } from '../binned-column.ts';
import type { BinnedColumn } from '../task-training.ts';

/** As a share of the label's variance: all that is left of an exact line. */
const ROUNDING = 1e-9;

interface Point {
  x: number;
  y: number;
  weight: number;
}

/**
 * A lack-of-fit test of a line in `scale(value)` through the bins' means. Each bin has its own variance, since the
 * spread of a quantity often grows with it.
 */
export function isCurved(column: BinnedColumn, scale: (value: number) => number): boolean {
  const [x, y] = [column.values.map(scale), Float64Array.from(column.labels)].map(standardize);
  // Without its trend, the label varies within a bin only by its noise.
  const trend = sum(x.map((value, row) => value * y[row])) / x.length;
  const sums = Array.from({ length: column.edges.length + 1 }, () => ({ rows: 0, x: 0, y: 0, squares: 0 }));
  for (const [row, index] of binsOf(column).entries()) {
    const [bin, residual] = [sums[index], y[row] - trend * x[row]];
    bin.rows++;
    bin.x += x[row];
    bin.y += residual;
    bin.squares += residual ** 2;
  }
  const means = sums
    .filter(({ squares }) => squares > ROUNDING * x.length)
    .map(({ rows, x, y, squares }) => ({ x: x / rows, y: y / rows, weight: rows ** 2 / squares }));
  return means.length > 2 && misfitOfLine(means) > chiSquaredQuantile(means.length - 2, SIGNIFICANCE);
}

/** The weighted sum of squares about the best line. */
function misfitOfLine(points: readonly Point[]): number {
  const total = (of: (point: Point) => number) => sum(points.map((point) => point.weight * of(point)));
  const [meanX, meanY] = [total(({ x }) => x), total(({ y }) => y)].map((own) => own / total(() => 1));
  const slope = total(({ x, y }) => (x - meanX) * (y - meanY)) / total(({ x }) => (x - meanX) ** 2);
  return total(({ x, y }) => (y - meanY - slope * (x - meanX)) ** 2);
}
