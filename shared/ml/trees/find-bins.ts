// Chooses bins of about equal frequency, from a sample of the rows.
import { DRAW_RANGE } from '../../data/prepare/draw.ts';
import type { ExampleSet, Examples } from '../examples.ts';
import { takeExamples } from '../sample.ts';
import { sortedCopy } from '../sort.ts';
import { type Bins, type ColumnBins, layOutBins } from './bins.ts';
import { byFeature } from './by-feature.ts';

/** Short rows get a larger sample, in which rare words show. */
const SAMPLE = { entries: 1_500_000, leastRows: 50_000, mostRows: 200_000, mostEntries: 6_000_000 };
const LEAST_ROWS_IN_BIN = 3;

export interface BinOptions {
  /** The most bins of a feature, besides that for missing values. */
  maxBin: number;
  /** A feature that can't set so many rows apart is left out. */
  minDataInLeaf: number;
}

type SetSize = Pick<ExampleSet, 'rows' | 'entries'>;

function sampleFraction({ rows, entries }: SetSize): number {
  const wanted = Math.max(SAMPLE.entries / entries, SAMPLE.leastRows / rows);
  return Math.min(1, wanted, SAMPLE.mostRows / rows, SAMPLE.mostEntries / entries);
}

/** One shard's share of the sample. It has no row of weight 0. */
export function binSample(examples: Examples, set: SetSize): Examples {
  const { draws, weights } = examples;
  const limit = sampleFraction(set) * DRAW_RANGE;
  const rows: number[] = [];
  for (let row = 0; row < draws.length; row++) if (draws[row] < limit && weights?.[row] !== 0) rows.push(row);
  return rows.length === draws.length ? examples : takeExamples(examples, rows);
}

export function findBins(
  sample: readonly Examples[],
  set: SetSize & Pick<ExampleSet, 'numFeatures' | 'arities'>,
  { maxBin, minDataInLeaf }: BinOptions,
): Bins {
  const { numFeatures, arities = {} } = set;
  const { rows, starts, values } = byFeature(sample, numFeatures);
  const leastApart = Math.max(1, minDataInLeaf * sampleFraction(set));
  const columns: ColumnBins[] = [];
  for (let feature = 0; feature < numFeatures; feature++) {
    const entries = starts[feature + 1] - starts[feature];
    if (entries < leastApart) continue;
    const tally = tallyOf(values.subarray(starts[feature], starts[feature + 1]), rows - entries);
    if (rows - tally.largestCount < leastApart) continue;
    const density = entries / rows;
    if (feature in arities)
      columns.push({ feature, density, categories: categoriesOf(tally, arities[feature]) });
    else columns.push({ feature, density, cuts: cutsOf(tally, maxBin) });
  }
  return layOutBins(numFeatures, arities, columns);
}

/** The distinct numbers, ascending. */
interface Tally {
  values: Float64Array;
  counts: Int32Array;
  /** Of any value, NaN included. */
  largestCount: number;
}

function tallyOf(entries: Float64Array, zeros: number): Tally {
  const numbers = new Float64Array(entries.length + 1);
  let length = 0;
  for (let i = 0; i < entries.length; i++) if (!Number.isNaN(entries[i])) numbers[length++] = entries[i];
  let largestCount = entries.length - length;
  const values = sortedCopy(numbers.subarray(0, zeros > 0 ? length + 1 : length));
  const counts = new Int32Array(values.length);
  let last = -1;
  for (let i = 0; i < values.length; i++) {
    if (last < 0 || values[i] !== values[last]) values[++last] = values[i];
    counts[last] += values[i] === 0 ? zeros : 1;
    largestCount = Math.max(largestCount, counts[last]);
  }
  return { values: values.subarray(0, last + 1), counts: counts.subarray(0, last + 1), largestCount };
}

/** Rarer categories share the last bin. */
function categoriesOf({ values, counts }: Tally, arity: number): Float64Array {
  const isCategory = (value: number) => Number.isInteger(value) && value >= 0 && value < arity;
  return values.filter((value, i) => isCategory(value) && counts[i] >= LEAST_ROWS_IN_BIN);
}

/** A value that would fill a bin gets one to itself, and the others share the remaining bins evenly. */
function cutsOf({ values, counts }: Tally, maxBin: number): number[] {
  let total = 0;
  for (let i = 0; i < counts.length; i++) total += counts[i];
  const hasRoom = values.length <= maxBin;
  const bins = Math.max(1, Math.min(maxBin, Math.floor(total / LEAST_ROWS_IN_BIN)));
  const heavy = hasRoom ? Number.POSITIVE_INFINITY : total / bins;
  let [lightRows, lightBins] = [total, bins];
  for (let i = 0; i < values.length; i++) {
    if (counts[i] < heavy) continue;
    lightRows -= counts[i];
    lightBins--;
  }

  const cuts: number[] = [];
  let held = 0;
  for (let i = 0; i < values.length - 1 && cuts.length < maxBin - 1; i++) {
    held += counts[i];
    const size = hasRoom ? LEAST_ROWS_IN_BIN : lightRows / Math.max(1, lightBins);
    const isHeavy = counts[i] >= heavy;
    if (!isHeavy && held < (counts[i + 1] >= heavy ? size / 2 : size)) continue;
    cuts.push(between(values[i], values[i + 1]));
    lightRows -= isHeavy ? held - counts[i] : held;
    if (!isHeavy) lightBins--;
    held = 0;
  }
  return cuts;
}

/** At least `low`, and below `high`. Without rounding's last digits, it is shorter to store. */
function between(low: number, high: number): number {
  const middle = low / 2 + high / 2;
  return [Number(middle.toPrecision(12)), middle].find((cut) => cut >= low && cut < high) ?? low;
}
