import { type JsonNumber, toJsonNumber } from '../../data/table/stored-vector.ts';
import { defineStage } from '../definition.ts';
import { checkColumnPairs, linkPairs } from '../params.ts';
import { compileBuckets } from './bucketizer.ts';
import { quantileLearner } from './quantiles.ts';

const MAX_BUCKETS = 100_000;

interface State {
  splitsArray: JsonNumber[][];
}

export const quantileDiscretizer = defineStage({
  params: ({ z, handleInvalid, relativeError, oneOrMoreColumns }) => {
    const numBuckets = z.int().min(2).max(MAX_BUCKETS);
    return z
      .strictObject({
        ...oneOrMoreColumns,
        numBuckets: numBuckets.default(2),
        numBucketsArray: z.array(numBuckets).optional(),
        relativeError,
        handleInvalid,
      })
      .superRefine(checkColumnPairs)
      .refine(
        ({ inputCols, numBucketsArray }) => !numBucketsArray || numBucketsArray.length === inputCols?.length,
        {
          path: ['numBucketsArray'],
          message: 'Give one number for each of inputCols',
        },
      );
  },
  links: (params, state?: State) =>
    linkPairs(params, (input, at) =>
      compileBuckets(input, state?.splitsArray[at] ?? splitsAt([]), params.handleInvalid),
    ),
  estimator: (params, inputs) =>
    quantileLearner({
      inputs,
      probabilities: inputs.map((_, at) => {
        const buckets = params.numBucketsArray?.[at] ?? params.numBuckets;
        return Array.from({ length: buckets - 1 }, (_, split) => (split + 1) / buckets);
      }),
      relativeError: params.relativeError,
      finish: (quantiles): State => ({ splitsArray: quantiles.map(splitsAt) }),
    }),
});

function splitsAt(quantiles: number[]): JsonNumber[] {
  return [...new Set([-Infinity, ...quantiles.toSorted((a, b) => a - b), Infinity])].map(toJsonNumber);
}
