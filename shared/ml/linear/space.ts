// The solver works on the features in use, centred and divided by their standard deviation. The data is not
// rewritten to match: coefficients are mapped to its scale before a pass, and the sums are mapped back.
import { UserError } from '../../errors.ts';
import type { Examples, FeatureRows } from '../examples.ts';
import { isZero } from '../linalg/vectors.ts';
import { type FeatureStats, statisticsOf } from './feature-stats.ts';

/** Up to this width features keep their numbers, and shards are used just as they are. */
const MAX_UNCOMPACTED_FEATURES = 128;
/** A mean this many deviations from 0 would cancel half the digits of a Hessian. */
const FAR_FROM_ZERO = 1e4;
const TIERS = 32;
/** The maps between scales go margin by margin through this many slots, which stay in the cache meanwhile. */
const TILE = 256;

/** The arrays have a slot for each feature in use. All but `features` then have one for each of the loss's extras. */
export interface Space {
  numFeatures: number;
  fitIntercept: boolean;
  /** How many a row has. */
  margins: number;
  features: Int32Array;
  /** 1 ÷ standard deviation, or 0 for a constant. */
  scales: Float64Array;
  /** Subtracted from the values themselves: the mean of a feature that lies far from 0, else 0. */
  shifts: Float64Array;
  /** The mean that remains. */
  means: Float64Array;
  /** How many rows hold the feature. */
  counts: Float64Array;
}

export function spaceOf(
  stats: FeatureStats,
  shape: Pick<Space, 'numFeatures' | 'fitIntercept' | 'margins'>,
  extras = 0,
): Space {
  const compact = shape.numFeatures > MAX_UNCOMPACTED_FEATURES;
  const statistics = statisticsOf(stats);
  const features = compact
    ? byFrequency(stats.features, statistics.counts, shape.numFeatures)
    : Int32Array.from({ length: shape.numFeatures }, (_, i) => i);
  const slots = slotsOf(features, shape.numFeatures);
  const [scales, shifts, means, counts] = Array.from(
    { length: 4 },
    () => new Float64Array(features.length + extras),
  );
  scales.fill(1, features.length);
  const space = { ...shape, features, scales, shifts, means, counts };
  for (let i = 0; i < stats.features.length; i++) {
    const count = statistics.counts[i];
    const mean = statistics.means[i];
    const deviation = statistics.deviations[i];
    if (!Number.isFinite(deviation)) {
      throw new UserError(
        'feature-overflow',
        `Feature ${stats.features[i]} has values or weights so large that its variance overflows. Scale it down, or filter out those rows.`,
      );
    }
    if (deviation === 0) continue;
    const slot = slots[stats.features[i]];
    const far = shape.fitIntercept && count === stats.rows && Math.abs(mean) > FAR_FROM_ZERO * deviation;
    scales[slot] = 1 / deviation;
    (far ? shifts : means)[slot] = mean;
    counts[slot] = count;
  }
  return space;
}

/** Frequent features come first, to share the processor's cache. The order doesn't depend on the shards. */
function byFrequency(features: Int32Array, counts: Float64Array, numFeatures: number): Int32Array {
  // A counting sort. A count's tier is 1 plus its leading zero bits; a feature that is not in use has tier 0.
  const tiers = new Uint8Array(numFeatures);
  const next = new Int32Array(TIERS + 2);
  for (let i = 0; i < features.length; i++) {
    tiers[features[i]] = 1 + Math.clz32(Math.min(counts[i], 2 ** 31));
    next[tiers[features[i]] + 1]++;
  }
  for (let tier = 1; tier < next.length; tier++) next[tier] += next[tier - 1];
  const ordered = new Int32Array(features.length);
  for (let feature = 0; feature < numFeatures; feature++)
    if (tiers[feature] > 0) ordered[next[tiers[feature]]++] = feature;
  return ordered;
}

export type Layout = Pick<Space, 'numFeatures' | 'features' | 'shifts'>;

/** Makes shards ready for the kernels: indices become slots, and far features are shifted. */
export function localizer(
  { numFeatures, features, shifts }: Layout,
  Memory: ArrayBufferConstructor | SharedArrayBufferConstructor = ArrayBuffer,
): (shard: Examples) => Examples {
  const slots = numFeatures > MAX_UNCOMPACTED_FEATURES ? slotsOf(features, numFeatures) : undefined;
  const shifted = !isZero(shifts);
  return (shard) => {
    const indices = slots
      ? renumber(shard.features.indices, slots, new Memory(shard.features.indices.byteLength))
      : shard.features.indices;
    const values = shifted ? shift(shard.features.values, indices, shifts) : shard.features.values;
    return { ...shard, features: { ...shard.features, size: features.length, indices, values } };
  };
}

/** By feature. One that isn't in use gets slot 0. */
function slotsOf(features: Int32Array, numFeatures: number): Int32Array {
  const slots = new Int32Array(numFeatures);
  for (let slot = 0; slot < features.length; slot++) slots[features[slot]] = slot;
  return slots;
}

function renumber(indices: Int32Array, slots: Int32Array, buffer: ArrayBufferLike): Int32Array {
  const renumbered = new Int32Array(buffer);
  let i = 0;
  for (; i < indices.length % 4; i++) renumbered[i] = slots[indices[i]];
  for (; i < indices.length; i += 4) {
    renumbered[i] = slots[indices[i]];
    renumbered[i + 1] = slots[indices[i + 1]];
    renumbered[i + 2] = slots[indices[i + 2]];
    renumbered[i + 3] = slots[indices[i + 3]];
  }
  return renumbered;
}

function shift(values: FeatureRows['values'], slots: Int32Array, shifts: Float64Array): Float64Array {
  const shifted = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) shifted[i] = values[i] - shifts[slots[i]];
  return shifted;
}

export function coefficientCount({ scales, margins }: Space): number {
  return (scales.length + 1) * margins;
}

/** The coefficients that give localized shards the margins that `point` gives standardized features. */
export function toDataScale(space: Space, point: Float64Array): Float64Array {
  const { margins, fitIntercept } = space;
  const coefficients = new Float64Array(point.length);
  const intercepts = point.length - margins;
  const meanMargins = new Float64Array(margins);
  for (let from = 0; from < space.scales.length; from += TILE)
    unscale(space, point, from, coefficients, meanMargins);
  if (fitIntercept)
    for (let k = 0; k < margins; k++) coefficients[intercepts + k] = point[intercepts + k] - meanMargins[k];
  return coefficients;
}

/** Writes the coefficients of a tile, and sums what they add to the mean row. */
function unscale(
  { scales, means, margins }: Space,
  point: Float64Array,
  from: number,
  coefficients: Float64Array,
  meanMargins: Float64Array,
): void {
  const to = Math.min(from + TILE, scales.length);
  for (let k = 0; k < margins; k++) {
    let meanMargin = meanMargins[k];
    for (let slot = from, i = from * margins + k; slot < to; slot++, i += margins) {
      const coefficient = point[i] * scales[slot];
      coefficients[i] = coefficient;
      meanMargin += coefficient * means[slot];
    }
    meanMargins[k] = meanMargin;
  }
}

/** The transpose of `toDataScale`, times a factor: it carries a gradient back, in place if asked to. */
export function fromDataScale(
  space: Space,
  sums: Float64Array,
  factor: number,
  gradient: Float64Array = new Float64Array(sums.length),
): Float64Array {
  const { scales, means, margins, fitIntercept } = space;
  const intercepts = sums.length - margins;
  for (let from = 0; from < scales.length; from += TILE) {
    const to = Math.min(from + TILE, scales.length);
    for (let k = 0; k < margins; k++) {
      const intercept = fitIntercept ? sums[intercepts + k] : 0;
      for (let slot = from, i = from * margins + k; slot < to; slot++, i += margins)
        gradient[i] = scales[slot] > 0 ? (sums[i] - intercept * means[slot]) * scales[slot] * factor : 0;
    }
  }
  for (let i = intercepts; i < sums.length; i++) gradient[i] = fitIntercept ? sums[i] * factor : 0;
  return gradient;
}

/** About the mean square of a standardized feature, which only an intercept lets us centre. */
export function meanSquare({ scales, means, fitIntercept }: Space, slot: number): number {
  return fitIntercept || slot === scales.length ? 1 : 1 + (means[slot] * scales[slot]) ** 2;
}

/** A one-margin point as a model stores it: the features with a coefficient, ascending, on their original scale. */
export function originalScale(space: Space, point: Float64Array) {
  const values = toDataScale(space, point);
  const slots = Array.from(space.features.keys()).filter((slot) => values[slot] !== 0);
  slots.sort((a, b) => space.features[a] - space.features[b]);
  return {
    slots,
    features: slots.map((slot) => space.features[slot]),
    coefficients: slots.map((slot) => values[slot]),
    intercept: slots.reduce(
      (rest, slot) => rest - values[slot] * space.shifts[slot],
      values[values.length - 1],
    ),
  };
}
