// What a first pass over the shards finds out, before any row is binned.
import { UserError } from '../../../errors.ts';
import { sum } from '../../../sum.ts';
import type { ExampleSet, Examples } from '../../examples.ts';
import { labelScale } from '../../label-moments.ts';
import type { Bins } from '../bins.ts';
import { subsetSize, takesEveryRow } from './sampling.ts';
import type { CartSettings } from './settings.ts';
import { candidateSplits, sampleFraction, sampleRows } from './thresholds.ts';

/** Rows × sums, up to which they may be added as Spark adds them. */
const MOST_ORDERED_SUMS = 2 ** 21;
/** Where labels lie further from 0, the sums of their squares have lost the digits that tell splits apart. */
const MOST_DEVIATIONS = 100_000;

export interface ShardSurvey {
  sample: Examples;
  totalWeight: number;
  maxWeight: number;
  isWeighted: boolean;
}

export interface Survey extends Omit<ShardSurvey, 'sample'> {
  bins: Bins;
  rows: number;
  /** Sums are taken row after row and not rounded to a grid, so that they round as on one partition of Spark's. */
  addsInOrder: boolean;
}

export function surveyShard(shard: Examples, set: ExampleSet, { maxBins, seed }: CartSettings): ShardSurvey {
  const { weights, draws } = shard;
  const sample = sampleRows(shard, sampleFraction(set, maxBins), seed);
  if (!weights) return { sample, totalWeight: draws.length, maxWeight: 1, isWeighted: false };
  let [totalWeight, maxWeight] = [0, 0];
  for (let row = 0; row < weights.length; row++) {
    totalWeight += weights[row];
    maxWeight = Math.max(maxWeight, weights[row]);
  }
  return { sample, totalWeight, maxWeight, isWeighted: true };
}

/** Whether Spark would draw nothing at random, and the data is small enough to follow its every rounding. */
export function canAddInOrder(set: ExampleSet, settings: CartSettings): boolean {
  const { labels } = set;
  return (
    !(labels && Math.abs(labels.mean) > MOST_DEVIATIONS * labelScale(labels)) &&
    sampleFraction(set, settings.maxBins) === 1 &&
    takesEveryRow(settings) &&
    subsetSize(settings.featureSubsetStrategy, set.numFeatures) === set.numFeatures &&
    set.rows * Math.max(4, settings.classes + 1) <= MOST_ORDERED_SUMS
  );
}

export function joinSurveys(
  parts: readonly ShardSurvey[],
  set: ExampleSet,
  { maxBins }: CartSettings,
  addsInOrder: boolean,
): Survey {
  const totalWeight = sum(parts.map((part) => part.totalWeight));
  if (totalWeight === 0)
    throw new UserError('no-weight', 'No training row has a weight above 0. Check the values of weightCol.');
  const sample = parts.map((part) => part.sample);
  return {
    bins: candidateSplits(sample, set, maxBins, addsInOrder),
    rows: set.rows,
    totalWeight,
    maxWeight: parts.reduce((most, part) => Math.max(most, part.maxWeight), 0),
    isWeighted: parts.some((part) => part.isWeighted),
    addsInOrder,
  };
}
