// Quantiles within a rank error. One pass nearly always does; where a quantile falls in a bin that is too
// full, another pass looks inside just those bins.

import type { NumberColumn } from '../../data/table/column.ts';
import { quote, UserError } from '../../errors.ts';
import type { ColumnInfo } from '../column-info.ts';
import { type Learner, mergeByColumn } from '../definition.ts';
import { type Histogram, histogramOf, mergeHistograms } from './histogram.ts';

const BINS = 2 ** 14;

/** A quantile is known to be the `rank`th value, from 1, of those in `min..max`. */
interface Bracket {
  min: number;
  max: number;
  rank: number;
}

interface Search {
  /** In ranks. */
  tolerance: number;
  /** Ascending; a settled one has `min === max`. */
  brackets: Bracket[];
}

export interface QuantileRequest<State> {
  inputs: ColumnInfo[];
  /** For each input, ascending. */
  probabilities: number[][];
  relativeError: number;
  /** A value to pass over, as nulls and NaN are. */
  missing?: number;
  finish(quantiles: number[][]): State;
}

export function quantileLearner<State>(
  request: QuantileRequest<State>,
): Learner<State, Histogram[], Search[]> {
  const { inputs, probabilities, relativeError, missing } = request;
  // With room to split every open bracket, each pass is sure to narrow them.
  const capacity = (at: number) => Math.max(BINS, 4 * probabilities[at].length);
  return {
    summarize: (columns: NumberColumn[], _, searches) =>
      columns.map((column, at) => {
        const values = presentValues(column, missing);
        return histogramOf(searches ? withinBrackets(values, searches[at]) : values, capacity(at));
      }),
    merge: (parts) => mergeByColumn(parts, (histograms, at) => mergeHistograms(histograms, capacity(at))),
    finish(histograms, earlier) {
      const searches = histograms.map((histogram, at) =>
        narrow(earlier?.[at] ?? begin(histogram, probabilities[at], relativeError, inputs[at]), histogram),
      );
      if (searches.some(({ brackets }) => brackets.some(isOpen))) return { progress: searches };
      return { state: request.finish(searches.map(({ brackets }) => brackets.map(({ min }) => min))) };
    },
  };
}

export function presentValues({ values, nulls }: NumberColumn, missing = Number.NaN): Float64Array {
  const present = new Float64Array(values.length);
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    // Adding zero turns -0 into 0.
    if (!nulls?.[row] && !Number.isNaN(value) && value !== missing) present[count++] = value + 0;
  }
  return present.subarray(0, count);
}

export function noValues({ name, source }: ColumnInfo): UserError {
  const message = `${quote(name)} has no value in any training row. Leave the column out.`;
  return new UserError('no-values', message, { column: source });
}

const isOpen = ({ min, max }: Bracket) => min < max;

function begin(
  { counts }: Histogram,
  probabilities: number[],
  relativeError: number,
  input: ColumnInfo,
): Search {
  const count = counts.reduce((sum, inBin) => sum + inBin, 0);
  if (count === 0) throw noValues(input);
  const brackets = probabilities.map((p) => ({ min: -Infinity, max: Infinity, rank: Math.ceil(p * count) }));
  return { tolerance: Math.floor(relativeError * count), brackets };
}

function withinBrackets(values: Float64Array, { brackets }: Search): Float64Array {
  const open = brackets.filter(isOpen);
  if (open.length === 0) return new Float64Array(0);
  let at = 0;
  return values.sort().filter((value) => {
    while (at < open.length - 1 && open[at].max < value) at++;
    return value >= open[at].min && value <= open[at].max;
  });
}

function narrow({ tolerance, brackets }: Search, { mins, maxes, counts }: Histogram): Search {
  let bin = 0;
  let below = 0;
  const narrowed = brackets.map((bracket) => {
    if (!isOpen(bracket)) return bracket;
    // `below` counts from the start of the bracket, which several quantiles may share.
    for (; mins[bin] < bracket.min; bin++) below = 0;
    while (below + counts[bin] < bracket.rank) below += counts[bin++];
    const [min, max, rank, count] = [mins[bin], maxes[bin], bracket.rank - below, counts[bin]];
    if (Math.min(rank - 1, count - rank) > tolerance) return { min, max, rank };
    const nearer = rank - 1 <= count - rank ? min : max;
    return { min: nearer, max: nearer, rank };
  });
  return { tolerance, brackets: narrowed };
}
