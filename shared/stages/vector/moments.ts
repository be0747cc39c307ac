// Each feature's mean, spread and range, for the scalers.

import type { VectorColumn } from '../../data/table/column.ts';
import { quote, UserError } from '../../errors.ts';
import { type ColumnInfo, layoutOf } from '../column-info.ts';
import type { Learner } from '../definition.ts';
import { usedFeatures } from './used-features.ts';

/** The arrays run along `features`; every other feature is always zero. NaN shows in the mean alone. */
export interface Moments {
  rows: number;
  features: Int32Array;
  counts: Float64Array;
  means: Float64Array;
  /** Sums of squared distances from the mean. */
  squares: Float64Array;
  mins: Float64Array;
  maxes: Float64Array;
}

export function momentsLearner<State>(
  input: ColumnInfo,
  finish: (moments: Moments, size: number) => State,
): Learner<State, Moments> {
  const { size } = layoutOf(input);
  return {
    summarize: ([vector]: VectorColumn[]) => storedMoments(vector),
    merge: (parts) => mergeMoments(parts, size),
    finish: (moments) => ({ state: finish(withZeros(moments, size), size) }),
  };
}

/** `statistic` runs along `features`. */
export function expectFinite(statistic: Float64Array, features: Int32Array, input: ColumnInfo): void {
  const place = statistic.findIndex((value) => !Number.isFinite(value));
  if (place < 0) return;
  const { column, label } = layoutOf(input).name(features[place], () => undefined);
  const message = input.mayHaveGaps
    ? `${quote(column)} can't be scaled: it is null in some rows, or holds missing or overlarge numbers. Put it through a VectorImputer first, or through a VectorAssembler with handleInvalid: skip.`
    : `${quote(label)} can't be scaled: it holds NaN, infinite or overlarge values. Filter or impute them first.`;
  throw new UserError('not-finite', message, { column });
}

function emptyMoments(rows: number, features: Int32Array): Moments {
  const zeros = () => new Float64Array(features.length);
  const [mins, maxes] = [zeros().fill(Infinity), zeros().fill(-Infinity)];
  return { rows, features, counts: zeros(), means: zeros(), squares: zeros(), mins, maxes };
}

/** Of the stored values only: the zeros between them join at the end. */
function storedMoments({ size, offsets, indices, values }: VectorColumn): Moments {
  const { features, placeOf } = usedFeatures(size, [indices]);
  const moments = emptyMoments(offsets.length - 1, features);
  const { counts, means, squares, mins, maxes } = moments;
  for (let at = 0; at < indices.length; at++) {
    const place = placeOf[indices[at]];
    const value = values[at];
    const distance = value - means[place];
    means[place] += distance / ++counts[place];
    squares[place] += distance * (value - means[place]);
    if (value < mins[place]) mins[place] = value;
    if (value > maxes[place]) maxes[place] = value;
  }
  return moments;
}

function mergeMoments(parts: readonly Moments[], size: number): Moments {
  const lists = parts.map((part) => part.features);
  const { features, placeOf } = usedFeatures(size, lists);
  const merged = emptyMoments(0, features);
  const { counts, means, squares, mins, maxes } = merged;
  for (const part of parts) {
    merged.rows += part.rows;
    part.features.forEach((feature, from) => {
      if (part.counts[from] === 0) return;
      const to = placeOf[feature];
      const share = part.counts[from] / (counts[to] + part.counts[from]);
      const distance = part.means[from] - means[to];
      squares[to] += part.squares[from] + counts[to] * share * distance * distance;
      means[to] += distance * share;
      counts[to] += part.counts[from];
      mins[to] = Math.min(mins[to], part.mins[from]);
      maxes[to] = Math.max(maxes[to], part.maxes[from]);
    });
  }
  return merged;
}

function withZeros(stored: Moments, size: number): Moments {
  const zeros = emptyMoments(0, stored.features);
  zeros.counts = stored.counts.map((count) => stored.rows - count);
  zeros.mins.fill(0);
  zeros.maxes.fill(0);
  return mergeMoments([stored, zeros], size);
}
