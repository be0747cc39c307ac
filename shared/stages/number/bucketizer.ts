import type { NumberColumn } from '../../data/table/column.ts';
import type { JsonNumber } from '../../data/table/stored-vector.ts';
import { quote } from '../../errors.ts';
import { type ColumnInfo, derivedFrom, expectKind } from '../column-info.ts';
import { defineStage, type Operation } from '../definition.ts';
import { checkColumnPairs, linkPairs } from '../params.ts';
import type { HandleInvalid } from '../stage-pass.ts';

const LABEL_DIGITS = 6;

export const bucketizer = defineStage({
  params: ({ z, handleInvalid, anyNumber, oneOrMoreColumns }) => {
    const splits = z
      .array(anyNumber)
      .min(3)
      .refine((all) => all.every((split, at) => at === 0 || Number(all[at - 1]) < Number(split)), {
        message: 'Each split must be above the one before',
      });
    return z
      .strictObject({
        ...oneOrMoreColumns,
        splits: splits.optional(),
        splitsArray: z.array(splits).optional(),
        handleInvalid,
      })
      .superRefine(checkColumnPairs)
      .refine(
        ({ inputCols, splits, splitsArray }) =>
          inputCols ? !splits && splitsArray?.length === inputCols.length : splits && !splitsArray,
        'Give splits with inputCol, or splitsArray with a list for each of inputCols',
      );
  },
  links: (params) =>
    linkPairs(params, (input, at) =>
      compileBuckets(input, params.splits ?? params.splitsArray?.[at] ?? [], params.handleInvalid),
    ),
});

/** As in Spark, a null stays null unless it is skipped, and only NaN goes to the bucket that `keep` adds. */
export function compileBuckets(
  input: ColumnInfo,
  stored: JsonNumber[],
  handleInvalid: HandleInvalid,
): Operation {
  expectKind(input, 'numbers');
  const splits = Float64Array.from(stored, Number);
  const count = splits.length - 1;
  const label = (bucket: number) => bucketLabel(input.title, splits, bucket);
  return {
    output: { ...derivedFrom(input, 'double'), levels: { count, label, hasOther: handleInvalid === 'keep' } },
    apply([{ values, nulls }]: NumberColumn[], run) {
      const buckets = new Float64Array(values.length);
      for (let row = 0; row < values.length; row++) {
        const value = values[row];
        if (nulls?.[row]) {
          if (handleInvalid === 'skip') run.drop(row);
        } else if (value >= splits[0] && value <= splits[count]) buckets[row] = findBucket(splits, value);
        else if (!Number.isNaN(value)) {
          const message = `${quote(input.title)} holds ${value}, outside the splits, which run from ${splits[0]} to ${splits[count]}. Start them with -.inf and end them with .inf.`;
          throw run.fault('out-of-range', message, row, input.source);
        } else if (handleInvalid === 'keep') buckets[row] = count;
        else if (handleInvalid === 'skip') run.drop(row);
        else {
          const message = `${quote(input.title)} is NaN, which has no bucket. Give it a value, or train with an Imputer or handleInvalid: keep.`;
          throw run.fault('missing-number', message, row, input.source);
        }
      }
      return { type: 'double', values: buckets, nulls };
    },
  };
}

/** The last bucket includes its upper end. */
function findBucket(splits: Float64Array, value: number): number {
  let low = 0;
  for (let span = splits.length - 1; span > 1; ) {
    const half = span >> 1;
    low += half * Number(splits[low + half] <= value);
    span -= half;
  }
  return low;
}

function bucketLabel(title: string, splits: Float64Array, bucket: number): string {
  if (bucket >= splits.length - 1) return `${title} is missing`;
  const bounds = [splits[bucket], splits[bucket + 1]];
  const [low, high] = bounds.map((split) =>
    Number.isInteger(split) ? split : Number(split.toPrecision(LABEL_DIGITS)),
  );
  if (high === Infinity) return `${title} ≥ ${low}`;
  const upper = `${title} ${bucket === splits.length - 2 ? '≤' : '<'} ${high}`;
  return low === -Infinity ? upper : `${low} ≤ ${upper}`;
}
