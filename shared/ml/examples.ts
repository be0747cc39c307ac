import type { Labels } from '../data/prepare/labels.ts';
import type { VectorColumn } from '../data/table/column.ts';
import { narrowestValues } from '../data/table/counts.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { LabelMoments } from './label-moments.ts';

/** Vectors that are only read. Small counts, as of words, take a byte each: passes over them are bound by memory. */
export interface FeatureRows extends Omit<VectorColumn, 'values'> {
  values: Float64Array | Uint8Array;
}

export function featureRows(vectors: VectorColumn): FeatureRows {
  const { type, size, offsets, indices } = vectors;
  return { type, size, offsets, indices, values: narrowestValues(vectors) };
}

/** One shard's training rows or test rows, after the stages. It may have none. */
export interface Examples<Encoded extends Labels = Labels> {
  /** Every value is finite, or NaN for a learner that `takesMissing`. */
  features: FeatureRows;
  labels: Encoded;
  /** Finite and not negative; absent where every row weighs 1. */
  weights?: Float64Array;
  /** Added to each row's margin, and not fitted: the values of `offsetCol`. */
  baseMargins?: Float64Array;
  /** A uniform hash of where each row came from, the same for copies of a row. Folds and samples use it. */
  draws: Uint32Array;
}

/** Names the Examples of every shard in the run's work store. */
export interface ExampleSet {
  key: string;
  shards: number;
  rows: number;
  /** Stored feature values over all shards. */
  entries: number;
  numFeatures: number;
  /** For each categorical feature, how many categories it has. Its values are the whole numbers below that. */
  arities?: Record<number, number>;
  /** Runs of further features, such as one-hot ones, that Spark's trees take as two categories. */
  binaries?: [from: number, to: number][];
  /** Rows of each stratum. Labels that are indices have a stratum each, and numbers share one. */
  strata: number[];
  /** Where labels are numbers. Every row counts once. */
  labels?: LabelMoments;
}

export function examplesRef({ key }: Pick<ExampleSet, 'key'>, shard: number): Ref<Examples> {
  return `${key}/${shard}`;
}

/** Each row's stratum. */
export function strataOf({ labels }: Pick<Examples, 'labels'>): Int32Array {
  return labels instanceof Int32Array ? labels : new Int32Array(labels.length);
}

/** Rows `from..to`, without a copy. */
export function sliceExamples(
  { features, labels, weights, baseMargins, draws }: Examples,
  from: number,
  to: number,
): Examples {
  return {
    features: { ...features, offsets: features.offsets.subarray(from, to + 1) },
    labels: labels.subarray(from, to),
    weights: weights?.subarray(from, to),
    baseMargins: baseMargins?.subarray(from, to),
    draws: draws.subarray(from, to),
  };
}
