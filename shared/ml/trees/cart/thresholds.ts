// Where Spark's trees may split a number: between values, at about equal shares of a sample's weight.
import { DRAW_RANGE, mix } from '../../../data/prepare/draw.ts';
import type { ExampleSet, Examples } from '../../examples.ts';
import { takeExamples } from '../../sample.ts';
import { sortedCopy } from '../../sort.ts';
import { type Bins, type ColumnBins, layOutBins } from '../bins.ts';
import { byFeature } from '../by-feature.ts';
import { aritiesOf } from './categories.ts';
import { treeSalt } from './sampling.ts';

const LEAST_SAMPLE_ROWS = 10_000;
/** Spark has no such limit. It keeps a sample of very wide rows, or for very many bins, within memory. */
const MOST_SAMPLE_ENTRIES = 2 ** 22;
/** Up to this many values, a table is small enough to store its zeros. */
const MOST_DENSE_VALUES = 2 ** 23;

export function sampleFraction({ rows, entries }: ExampleSet, maxBins: number): number {
  return Math.min(1, Math.max(maxBins ** 2, LEAST_SAMPLE_ROWS) / rows, MOST_SAMPLE_ENTRIES / entries);
}

export function sampleRows(shard: Examples, fraction: number, seed: number): Examples {
  const { draws } = shard;
  const bar = fraction * DRAW_RANGE;
  // Hashed again, since the shard may itself be a sample by these draws.
  const salt = treeSalt(seed, -1);
  const rows: number[] = [];
  for (let row = 0; row < draws.length; row++) if (mix(draws[row] ^ salt) >>> 0 < bar) rows.push(row);
  return takeExamples(shard, rows);
}

/** `storesZeros` asks that they be summed like any other value, not found by subtraction, where there is room. */
export function candidateSplits(
  sample: readonly Examples[],
  set: ExampleSet,
  maxBins: number,
  storesZeros: boolean,
): Bins {
  const [{ numFeatures }, arities] = [set, aritiesOf(set)];
  const { starts, values, weights, rows } = byFeature(sample, numFeatures, { weighs: true });
  const totalWeight = weightOf(sample);
  const splits = Math.min(maxBins, rows) - 1;
  const columns: ColumnBins[] = [];
  for (let feature = 0; feature < numFeatures; feature++) {
    const [from, to] = [starts[feature], starts[feature + 1]];
    const density = (to - from) / Math.max(1, rows);
    if (arities[feature] > 1) {
      columns.push({ feature, density, categories: Array.from({ length: arities[feature] }, (_, at) => at) });
    } else if (to > from) {
      const weighed = weighDistinct(values.subarray(from, to), weights.subarray(from, to), totalWeight);
      const cuts = thresholdsOf(weighed, totalWeight, splits);
      if (cuts.length > 0) columns.push({ feature, density, cuts });
    }
  }
  if (storesZeros && rows * columns.length <= MOST_DENSE_VALUES)
    for (const column of columns) column.density = 1;
  return layOutBins(numFeatures, arities, columns);
}

/** Row after row, so that it rounds alike for any shards. */
function weightOf(sample: readonly Examples[]): number {
  let total = 0;
  for (const { weights, draws } of sample)
    for (let row = 0; row < draws.length; row++) total += weights?.[row] ?? 1;
  return total;
}

/** Distinct and ascending. */
interface Weighed {
  values: Float64Array;
  weights: Float64Array;
}

/** 0 is among them if it is left any weight. */
function weighDistinct(given: Float64Array, givenWeights: Float64Array, totalWeight: number): Weighed {
  let zeros = totalWeight;
  for (let at = 0; at < given.length; at++) zeros -= givenWeights[at];
  // Any less is left over from rounding.
  const hasZeros = zeros > Number.EPSILON * given.length * totalWeight;
  const all = new Float64Array(given.length + Number(hasZeros));
  all.set(given);
  const values = sortedCopy(all);
  let distinct = 1;
  for (let at = 1; at < values.length; at++)
    if (values[at] !== values[at - 1]) values[distinct++] = values[at];

  const weights = new Float64Array(distinct);
  for (let at = 0; at < given.length; at++) weights[placeOf(given[at], values, distinct)] += givenWeights[at];
  if (hasZeros) weights[placeOf(0, values, distinct)] = zeros;
  return { values: values.subarray(0, distinct), weights };
}

function placeOf(value: number, ascending: Float64Array, length: number): number {
  let low = 0;
  for (let span = length; span > 1; span -= span >> 1)
    low += (span >> 1) * +(ascending[low + (span >> 1)] <= value);
  return low;
}

function thresholdsOf({ values, weights }: Weighed, totalWeight: number, splits: number): number[] {
  const takesAll = values.length - 1 <= splits;
  const stride = totalWeight / (splits + 1);
  const cuts: number[] = [];
  for (let at = 1, below = 0, target = stride; at < values.length; at++) {
    below += weights[at - 1];
    if (!takesAll && Math.abs(below - target) >= Math.abs(below + weights[at] - target)) continue;
    // Halved first, so that the sum can't overflow.
    cuts.push(values[at - 1] / 2 + values[at] / 2);
    target += stride;
  }
  return cuts;
}
