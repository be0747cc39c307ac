// The rows that a batch of trees is grown on. A row's chance grows with its gradient, as in minimal variance sampling
// (Ibragimov and Gusev, 2019), and its weight is divided by its chance, so that sums over the sample are unbiased.
import { DRAW_RANGE, mix } from '../../../data/prepare/draw.ts';
import { takeValues } from '../../../data/table/take.ts';
import { sum } from '../../../sum.ts';
import type { Objective } from '../../losses/boosting.ts';
import { type BinnedRows, takeBinned } from '../bin-rows.ts';
import type { Bins } from '../bins.ts';

/** Gradients change while a batch is grown, so every row counts as if its own were larger by this share of the mean. */
const EVEN_SHARE = 0.25;
const SCALING_STEPS = 8;
/** A leaf with fewer rows of the sample would be a guess. */
const FEWEST_SAMPLED_IN_LEAF = 5;
/** Keeps these draws apart from the others that a row makes. */
const SALT = 0x5a3c_96e1;

export interface Sample {
  labels: Float64Array;
  weights: Float64Array;
  /** Row-major. */
  margins: Float64Array;
  draws: Uint32Array;
  /** How many rows each stands for: 1 ÷ its chance. Its weight includes that. */
  counts: Float64Array;
}

export interface SamplePart extends Sample {
  binned: BinnedRows;
}

/** A row's chance is the sum of these, times its weighted gradient and its weight. */
export interface Rates {
  perGradient: number;
  perWeight: number;
}

/** Of each row, over all margins. `pairs` are as `Objective.derive` gives them. */
function gradientSizes(pairs: Float64Array, rows: number): Float64Array {
  const sizes = new Float64Array(rows);
  for (let start = 0; start < pairs.length; start += 2 * rows)
    for (let row = 0; row < rows; row++) sizes[row] += Math.abs(pairs[start + 2 * row]);
  return sizes;
}

export function chancesAt({ perGradient, perWeight }: Rates, pairs: Float64Array, weights: Float64Array) {
  const chances = gradientSizes(pairs, weights.length);
  for (let row = 0; row < chances.length; row++)
    chances[row] = perGradient * chances[row] + perWeight * weights[row];
  return chances;
}

/** The rates that will draw about `wanted` rows, judging by a sample at the margins that they will be drawn at. */
export function ratesFor(wanted: number, sample: Sample, objective: Objective): Rates {
  const { labels, weights, margins, counts } = sample;
  const pairs = new Float64Array(2 * margins.length);
  objective.derive(labels, weights, margins, pairs);
  const meanGradient = totalOf(gradientSizes(pairs, labels.length)) / totalOf(weights);
  const perWeight = EVEN_SHARE * meanGradient || 1;
  const sizes = chancesAt({ perGradient: 1, perWeight }, pairs, weights);
  // No chance exceeds 1, so the scale that is right without that limit draws too few.
  let scale = wanted / totalOf(sizes);
  for (let step = 0; step < SCALING_STEPS; step++) {
    let expected = 0;
    for (let row = 0; row < sizes.length; row++) expected += Math.min(counts[row], scale * sizes[row]);
    scale *= wanted / expected;
  }
  return { perGradient: scale, perWeight: scale * perWeight };
}

/** What a leaf must have of the sample, where it must have `rows` of all. */
export function fewestInLeaf(rows: number, { counts }: Sample): number {
  return Math.max(
    Math.round((rows * counts.length) / totalOf(counts)),
    Math.min(rows, FEWEST_SAMPLED_IN_LEAF),
  );
}

export function totalOf(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** Each `pass` draws anew. No row of weight 0 is drawn. */
export function drawRows(
  { binned, labels, weights, margins, draws }: Omit<SamplePart, 'counts'>,
  chances: Float64Array,
  pass: number,
  bins: Bins,
): SamplePart {
  const rows = drawnRows(draws, mix(SALT + pass), chances, weights);
  const width = margins.length / Math.max(1, labels.length);
  const part = {
    binned: takeBinned(bins, binned, rows),
    labels: takeValues(labels, rows),
    weights: takeValues(weights, rows),
    margins: new Float64Array(rows.length * width),
    draws: new Uint32Array(rows.length),
    counts: new Float64Array(rows.length),
  };
  for (let i = 0; i < rows.length; i++) {
    part.draws[i] = draws[rows[i]];
    part.counts[i] = Math.max(1, 1 / chances[rows[i]]);
    part.weights[i] *= part.counts[i];
    for (let k = 0; k < width; k++) part.margins[i * width + k] = margins[rows[i] * width + k];
  }
  return part;
}

function drawnRows(draws: Uint32Array, salt: number, chances: Float64Array, weights: Float64Array) {
  const rows = new Uint32Array(draws.length);
  let count = 0;
  for (let row = 0; row < draws.length; row++) {
    rows[count] = row;
    count += +((mix(draws[row] ^ salt) >>> 0) + 0.5 < chances[row] * DRAW_RANGE) & +(weights[row] > 0);
  }
  return rows.subarray(0, count);
}

export function joinSample(parts: readonly Sample[]): Sample {
  function joined<Key extends keyof Sample>(key: Key, Type: new (length: number) => Sample[Key]) {
    const whole = new Type(sum(parts.map((part) => part[key].length)));
    let at = 0;
    for (const part of parts) {
      whole.set(part[key], at);
      at += part[key].length;
    }
    return whole;
  }
  return {
    labels: joined('labels', Float64Array),
    weights: joined('weights', Float64Array),
    margins: joined('margins', Float64Array),
    draws: joined('draws', Uint32Array),
    counts: joined('counts', Float64Array),
  };
}
