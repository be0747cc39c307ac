// Our own stage: Spark's Imputer takes no vectors.
import type { VectorColumn } from '../../data/table/column.ts';
import { firstNonFinite } from '../../data/table/finite.ts';
import { denseVector, type StoredVector, storeVector } from '../../data/table/stored-vector.ts';
import { VectorBuilder } from '../../data/table/vectors.ts';
import { layoutOf, rescaled } from '../column-info.ts';
import { defineStage, type Learner } from '../definition.ts';
import { expectEntryCount } from '../limits.ts';
import { linkPairs } from '../params.ts';
import { usedFeatures } from './used-features.ts';

interface State {
  /** Each position's mean, or 0 where most of its values are 0, so that a sparse vector stays sparse. */
  fills: StoredVector;
}

/** Of the rows that are not null. The arrays run along `features`. */
interface Totals {
  rows: number;
  features: Int32Array;
  sums: Float64Array;
  nonZeros: Float64Array;
  gaps: Float64Array;
}

const UNFITTED = storeVector(0, []);

export const vectorImputer = defineStage({
  params: ({ z, oneColumn }) => z.strictObject(oneColumn),
  links: (params, state?: State) =>
    linkPairs(params, (input) => {
      layoutOf(input, state?.fills.size);
      return { output: rescaled(input), apply: compileFill(state?.fills ?? UNFITTED) };
    }),
  estimator(_, [input]): Learner<State, Totals> {
    const { size } = layoutOf(input);
    return {
      summarize: ([vector]: VectorColumn[]) => totalsOf(vector),
      merge: (parts) => mergeTotals(parts, size),
      finish({ rows, features: indices, sums, nonZeros, gaps }) {
        const fills = sums.map((sum, at) => {
          const present = rows - gaps[at];
          return present > 0 && 2 * nonZeros[at] >= present ? sum / present : 0;
        });
        return { state: { fills: storeVector(size, fills, { indices }) } };
      },
    };
  },
});

function compileFill(fills: StoredVector) {
  const fillAt = denseVector(fills);
  return ([vector]: VectorColumn[]): VectorColumn => {
    const { size, offsets, indices, values, nulls } = vector;
    if (firstNonFinite(values) < 0) return vector;
    const filled = values.map((value, at) => (Number.isFinite(value) ? value : fillAt[indices[at]]));
    if (!nulls) return { ...vector, values: filled };
    const builder = new VectorBuilder(size, nulls.length);
    const entries = values.length + nulls.reduce((total, flag) => total + flag, 0) * fills.values.length;
    expectEntryCount(entries);
    builder.reserve(entries);
    for (let row = 0; row < nulls.length; row++) {
      const [start, end] = [offsets[row], offsets[row + 1]];
      if (nulls[row]) builder.add(fills.values, fills.indices);
      else builder.add(filled.subarray(start, end), indices.subarray(start, end));
    }
    return builder.finish();
  };
}

function emptyTotals(features: Int32Array): Totals {
  const zeros = () => new Float64Array(features.length);
  return { rows: 0, features, sums: zeros(), nonZeros: zeros(), gaps: zeros() };
}

function totalsOf({ size, offsets, indices, values, nulls }: VectorColumn): Totals {
  const { features, placeOf } = usedFeatures(size, [indices]);
  const totals = emptyTotals(features);
  for (let row = 0; row + 1 < offsets.length; row++) {
    if (nulls?.[row]) continue;
    totals.rows++;
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const place = placeOf[indices[at]];
      if (!Number.isFinite(values[at])) totals.gaps[place]++;
      else {
        totals.sums[place] += values[at];
        totals.nonZeros[place] += Number(values[at] !== 0);
      }
    }
  }
  return totals;
}

function mergeTotals(parts: readonly Totals[], size: number): Totals {
  const lists = parts.map((part) => part.features);
  const { features, placeOf } = usedFeatures(size, lists);
  const merged = emptyTotals(features);
  for (const part of parts) {
    merged.rows += part.rows;
    part.features.forEach((feature, from) => {
      for (const key of ['sums', 'nonZeros', 'gaps'] as const)
        merged[key][placeOf[feature]] += part[key][from];
    });
  }
  return merged;
}
