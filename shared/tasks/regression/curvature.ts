// Whether bins would predict the label better than a straight line does.

import { chiSquaredQuantile } from '../../statistics.ts';
import { sum } from '../../sum.ts';
import { binsOf, SIGNIFICANCE, standardize } from '../binned-column.ts';
import type { BinnedColumn } from '../task-training.ts';

/** As a share of the label's variance: all that is left of an exact line. */
const ROUNDING = 1e-9;

/**
 * A lack-of-fit test: whether the residuals of a line in `scale(value)` have a mean other than 0 in the bins. Each bin
 * has its own variance, since the spread of a quantity often grows with it.
 */
export function isCurved(column: BinnedColumn, scale: (value: number) => number): boolean {
  const [x, y] = [column.values.map(scale), Float64Array.from(column.labels)].map(standardize);
  const slope = sum(x.map((value, row) => value * y[row])) / x.length;
  const bins = Array.from({ length: column.edges.length + 1 }, () => ({ total: 0, squares: 0 }));
  for (const [row, index] of binsOf(column).entries()) {
    const residual = y[row] - slope * x[row];
    bins[index].total += residual;
    bins[index].squares += residual ** 2;
  }
  const filled = bins.filter(({ squares }) => squares > ROUNDING * x.length);
  const statistic = sum(filled.map(({ total, squares }) => total ** 2 / squares));
  return filled.length > 2 && statistic > chiSquaredQuantile(filled.length - 2, SIGNIFICANCE);
}
