import { castColumn } from '../../data/sql/cast.ts';
import { isNumberColumn, type NumberColumn } from '../../data/table/column.ts';
import { type JsonNumber, toJsonNumber } from '../../data/table/stored-vector.ts';
import { numberColumn } from '../../data/table/values.ts';
import { quote, UserError } from '../../errors.ts';
import { LIMITS } from '../../limits.ts';
import { type ColumnInfo, derivedFrom, expectKind } from '../column-info.ts';
import { defineStage, type Learner, mergeByColumn } from '../definition.ts';
import { checkColumnPairs, linkPairs } from '../params.ts';
import { type Histogram, histogramOf, mergeHistograms } from './histogram.ts';
import { noValues, presentValues, quantileLearner } from './quantiles.ts';

interface State {
  /** For each input, before it is cast to that input's type. */
  surrogates: JsonNumber[];
}

const stateOf = (surrogates: number[]): State => ({ surrogates: surrogates.map(toJsonNumber) });

export const imputer = defineStage({
  params: ({ z, relativeError, anyNumber, oneOrMoreColumns }) =>
    z
      .strictObject({
        ...oneOrMoreColumns,
        strategy: z.enum(['mean', 'median', 'mode']).default('mean'),
        missingValue: anyNumber.default('NaN'),
        relativeError,
      })
      .superRefine(checkColumnPairs),
  overwrites: true,
  links: (params, state?: State) =>
    linkPairs(params, (input, at) => {
      expectKind(input, 'numbers');
      const missing = Number(params.missingValue);
      let surrogate: number | undefined;
      return {
        output: derivedFrom(input, input.type),
        apply([column]: NumberColumn[]) {
          surrogate ??= castTo(column, Number(state?.surrogates[at]));
          return impute(column, missing, surrogate);
        },
      };
    }),
  estimator({ strategy, missingValue, relativeError }, inputs) {
    const missing = Number(missingValue);
    if (strategy === 'mean') return meanLearner(inputs, missing);
    if (strategy === 'mode') return modeLearner(inputs, missing);
    const probabilities = inputs.map(() => [0.5]);
    return quantileLearner({
      inputs,
      probabilities,
      relativeError,
      missing,
      finish: (all) => stateOf(all.flat()),
    });
  },
});

/** A column keeps its type, so the mean of whole numbers loses its fraction. */
function castTo({ type }: NumberColumn, value: number): number {
  const cast = castColumn(numberColumn('double', [value]), type);
  return isNumberColumn(cast) ? cast.values[0] : value;
}

function impute({ type, values, nulls }: NumberColumn, missing: number, surrogate: number): NumberColumn {
  const filled = new Float64Array(values.length);
  const nanIsMissing = Number.isNaN(missing);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    filled[row] =
      nulls?.[row] || value === missing || (nanIsMissing && Number.isNaN(value)) ? surrogate : value;
  }
  return { type, values: filled, nulls: undefined };
}

function meanLearner(
  inputs: ColumnInfo[],
  missing: number,
): Learner<State, { sum: number; count: number }[]> {
  return {
    summarize: (columns: NumberColumn[]) =>
      columns.map((column) => {
        const values = presentValues(column, missing);
        let sum = 0;
        for (let i = 0; i < values.length; i++) sum += values[i];
        return { sum, count: values.length };
      }),
    merge: (parts) =>
      mergeByColumn(parts, (totals) =>
        totals.reduce((a, b) => ({ sum: a.sum + b.sum, count: a.count + b.count })),
      ),
    finish(totals) {
      const empty = totals.findIndex(({ count }) => count === 0);
      if (empty >= 0) throw noValues(inputs[empty]);
      return { state: stateOf(totals.map(({ sum, count }) => sum / count)) };
    },
  };
}

function modeLearner(inputs: ColumnInfo[], missing: number): Learner<State, Histogram[]> {
  function exact(histogram: Histogram, at: number): Histogram {
    if (histogram.blur === 0) return histogram;
    const message = `${quote(inputs[at].name)} has over ${LIMITS.categories} distinct values. Use the median, not the mode.`;
    throw new UserError('too-many-categories', message, { column: inputs[at].source });
  }

  /** The smallest, where several are as frequent. */
  function mode({ mins, counts }: Histogram, at: number): number {
    if (counts.length === 0) throw noValues(inputs[at]);
    return mins[counts.indexOf(counts.reduce((a, b) => Math.max(a, b)))];
  }

  return {
    summarize: (columns: NumberColumn[]) =>
      columns.map((column) => histogramOf(presentValues(column, missing), LIMITS.categories)).map(exact),
    merge: (parts) => mergeByColumn(parts, (all) => mergeHistograms(all, LIMITS.categories)).map(exact),
    finish: (histograms) => ({ state: stateOf(histograms.map(mode)) }),
  };
}
