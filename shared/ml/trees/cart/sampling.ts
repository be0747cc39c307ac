// The rows that a tree sees and the features that a node may split on. Both come from hashes of what they are drawn
// for, so neither depends on shards, threads or the order in which nodes are grown.
import { DRAW_RANGE, mix } from '../../../data/prepare/draw.ts';

/** A Poisson count with a mean of at most 1 lies above this less than once in 2³² draws. */
export const MOST_COPIES = 13;
const GOLDEN_RATIO = 0x9e37_79b9;

export interface Bagging {
  /** With replacement. */
  bootstrap: boolean;
  subsamplingRate: number;
}

export const takesEveryRow = ({ bootstrap, subsamplingRate }: Bagging) => !bootstrap && subsamplingRate === 1;

export function treeSalt(seed: number, tree: number): number {
  return mix(mix(mix(seed) + Math.floor(seed / DRAW_RANGE)) + Math.imul(tree + 2, GOLDEN_RATIO));
}

/** A row is in a tree's sample as often as its draw exceeds these: Poisson with replacement and Bernoulli without. */
export function copyLimits(bagging: Bagging): Uint32Array {
  return Uint32Array.from(
    cumulativeShares(bagging),
    (share) => Math.ceil(Math.min(1, share) * DRAW_RANGE) - 1,
  );
}

/** The share of rows with at most so many copies. */
function cumulativeShares({ bootstrap, subsamplingRate: rate }: Bagging): Float64Array {
  const shares = new Float64Array(MOST_COPIES + 1).fill(1);
  if (!bootstrap) return shares.fill(1 - rate, 0, 1);
  for (let count = 0, share = Math.exp(-rate), total = 0; count < MOST_COPIES; count++) {
    total += share;
    shares[count] = total;
    share *= rate / (count + 1);
  }
  return shares;
}

/** `auto` must have been resolved. */
export function subsetSize(strategy: string, numFeatures: number): number {
  const named: Record<string, number | undefined> = {
    all: numFeatures,
    sqrt: Math.sqrt(numFeatures),
    log2: Math.log(numFeatures) / Math.LN2,
    onethird: numFeatures / 3,
  };
  const size = named[strategy] ?? Number(strategy) * (/^\d+$/.test(strategy) ? 1 : numFeatures);
  return Math.min(numFeatures, Math.max(1, Math.ceil(size)));
}

/** Those of `columns` that are among `size` features drawn from `numFeatures`, by Knuth's selection sampling. */
export function drawSubset(columns: readonly number[], size: number, numFeatures: number, salt: number) {
  if (size === numFeatures) return columns;
  const subset: number[] = [];
  for (let at = 0; at < columns.length && subset.length < size; at++) {
    const draw = (mix(salt + Math.imul(at + 1, GOLDEN_RATIO)) >>> 0) / DRAW_RANGE;
    if (draw * (numFeatures - at) < size - subset.length) subset.push(columns[at]);
  }
  return subset;
}
