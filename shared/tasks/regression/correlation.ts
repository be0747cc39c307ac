import { countBelow, quantile } from '../../data/profile/distribution.ts';
import { sum } from '../../sum.ts';
import { standardize } from '../binned-column.ts';

const TAIL = 0.01;

/** Pearson's. 0 where either side has one value. */
export function correlation(a: Float64Array, b: Float64Array): number {
  const [x, y] = [a, b].map(standardize);
  return sum(x.map((value, row) => value * y[row])) / x.length;
}

/** Spearman's. */
export const rankCorrelation = (a: Float64Array, b: Float64Array) => correlation(ranksOf(a), ranksOf(b));

/** Equal values share their mean rank. */
function ranksOf(values: Float64Array): Float64Array {
  const ascending = values.toSorted();
  const negated = ascending.map((value) => -value).reverse();
  return values.map((value) => countBelow(ascending, value) - countBelow(negated, -value));
}

/** With the extremes pulled in, so that no single row decides a mean. */
export function winsorize(values: Float64Array): Float64Array {
  const sorted = values.toSorted();
  const tail = Math.ceil(TAIL * (values.length - 1)) / Math.max(1, values.length - 1);
  const [low, high] = [quantile(sorted, tail), quantile(sorted, 1 - tail)];
  return low < high ? values.map((value) => Math.min(high, Math.max(low, value))) : values;
}
