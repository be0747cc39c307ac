// The first pass: which features are in use, and their weighted means and variances.

import { sum } from '../../sum.ts';
import type { ExampleSet, Examples } from '../examples.ts';
import { strataOf } from '../examples.ts';
import {
  type FeatureMoments,
  MOMENT_FIELDS,
  mergeMoments,
  momentsOf,
  momentTable,
  usedMoments,
} from '../linalg/moments.ts';
import { momentsInWasm } from '../linalg/moments-in-wasm.ts';

/** Of the rows whose weight is above 0. */
export interface FeatureStats extends FeatureMoments {
  rows: number;
  entries: number;
  stratumWeights: Float64Array;
  squaredWeights: number;
  /** Where labels are numbers: the weighted sums of their distance from the set's mean, and of its square. */
  labelSums: [number, number];
}

type Shape = Pick<ExampleSet, 'numFeatures' | 'strata' | 'labels'>;

export function statsOfShards(shards: readonly Examples[], shape: Shape): FeatureStats {
  const totals = totalsOf(shards, shape);
  const rows = [shards, shape.numFeatures, totals.entries] as const;
  return { ...totals, ...(momentsInWasm(...rows) ?? momentsOf(...rows)) };
}

export function totalsOf(shards: readonly Examples[], shape: Shape): Totals {
  const totals = noTotals(shape);
  for (const shard of shards) addTotals(shard, shape, totals);
  return totals;
}

export function mergeFeatureStats(parts: readonly FeatureStats[], shape: Shape): FeatureStats {
  const table = momentTable(shape.numFeatures, sum(parts.map(({ features }) => features.length)));
  const totals = noTotals(shape);
  for (const part of parts) {
    totals.rows += part.rows;
    totals.entries += part.entries;
    totals.squaredWeights += part.squaredWeights;
    totals.labelSums[0] += part.labelSums[0];
    totals.labelSums[1] += part.labelSums[1];
    for (const [k, weight] of part.stratumWeights.entries()) totals.stratumWeights[k] += weight;
    mergeMoments(part.features, part.moments, table);
  }
  return { ...totals, ...usedMoments(table) };
}

export function totalWeight({ stratumWeights }: Pick<FeatureStats, 'stratumWeights'>): number {
  return stratumWeights.reduce((total, weight) => total + weight, 0);
}

/** Of each of `stats.features` over all rows, where an absent value is 0. The deviation is Spark's: n − 1. */
export interface Statistics {
  counts: Float64Array;
  means: Float64Array;
  deviations: Float64Array;
}

export function statisticsOf(stats: FeatureStats): Statistics {
  const { rows, features, moments, squaredWeights } = stats;
  const total = totalWeight(stats);
  const freedom = total - squaredWeights / total;
  const [counts, means, deviations] = Array.from({ length: 3 }, () => new Float64Array(features.length));
  const statistics = { counts, means, deviations };
  for (let i = 0, at = 0; i < features.length; i++, at += MOMENT_FIELDS) {
    const weight = moments[at + 2];
    const offsets = moments[at + 3];
    const presentMean = moments[at] + offsets / weight;
    counts[i] = moments[at + 1];
    const absent = counts[i] === rows ? 0 : Math.max(0, 1 - weight / total);
    const spread =
      moments[at + 4] - offsets * (offsets / weight) + absent * weight * presentMean * presentMean;
    deviations[i] = freedom > 0 ? Math.sqrt(Math.max(0, spread) / freedom) : 0;
    means[i] = absent === 0 ? presentMean : presentMean * (weight / total);
  }
  return statistics;
}

export type Totals = Omit<FeatureStats, 'features' | 'moments'>;

/** A weighted variance over the whole weight, as a share of the unbiased one that `Statistics` has. */
export function varianceBias(totals: Totals): number {
  return 1 - totals.squaredWeights / totalWeight(totals) ** 2;
}

function noTotals({ strata }: Shape): Totals {
  return {
    rows: 0,
    entries: 0,
    stratumWeights: new Float64Array(strata.length),
    squaredWeights: 0,
    labelSums: [0, 0],
  };
}

function addTotals(shard: Examples, { labels }: Shape, totals: Totals): void {
  const {
    weights,
    features: { offsets },
  } = shard;
  const strata = strataOf(shard);
  for (let row = 0; row < strata.length; row++) {
    const weight = weights === undefined ? 1 : weights[row];
    if (weight === 0) continue;
    totals.rows++;
    totals.entries += offsets[row + 1] - offsets[row];
    totals.stratumWeights[strata[row]] += weight;
    totals.squaredWeights += weight * weight;
    if (!labels) continue;
    const distance = shard.labels[row] - labels.mean;
    totals.labelSums[0] += weight * distance;
    totals.labelSums[1] += weight * distance * distance;
  }
}
