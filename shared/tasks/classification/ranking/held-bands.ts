// Cuts scores that are held in memory into bands, so that threads can rank them side by side.

import { scatteredRows } from '../../../data/profile/sample.ts';
import { joined, type SplitScores } from './groups.ts';
import type { RowCounts } from './rank-sums.ts';
import { type Band, bandsAt } from './sorted-runs.ts';

/** Few enough to sort within the processor's cache. */
export const SCORES_PER_HELD_BAND = 250_000;
const SAMPLED_SHARE = 1 / 1000;

export function planHeldBands(held: readonly SplitScores[]): Band[] {
  const sample = joined(
    held.flatMap(({ positives, negatives }) => [positives, negatives]).map(sampled),
  ).sort();
  return bandsAt(sample, Math.ceil(SCORES_PER_HELD_BAND * SAMPLED_SHARE));
}

function sampled(scores: Float64Array): Float64Array {
  return Float64Array.from(scatteredRows(scores.length, scores.length * SAMPLED_SHARE), (row) => scores[row]);
}

/** The scores in the band, and how many are lower. */
export function heldInBand(
  held: readonly SplitScores[],
  band: Band,
): { parts: readonly SplitScores[]; below: RowCounts } {
  const below = { positives: 0, negatives: 0 };
  if (band.low === Number.NEGATIVE_INFINITY && band.high === undefined) return { parts: held, below };
  const longest = held.reduce(
    (most, part) => Math.max(most, part.positives.length, part.negatives.length),
    0,
  );
  const scratch = new Float64Array(longest);
  const parts = held.map((part) => {
    const [positives, negatives] = (['positives', 'negatives'] as const).map((side) => {
      const counts = new Int32Array(2);
      pick(part[side], band.low, band.high ?? Number.NaN, scratch, counts);
      below[side] += counts[1];
      return scratch.slice(0, counts[0]);
    });
    return { positives, negatives };
  });
  return { parts, below };
}

/** Without a branch to mispredict. `counts` gets how many were picked and how many are lower. Nothing reaches a NaN. */
function pick(
  scores: Float64Array,
  low: number,
  high: number,
  picked: Float64Array,
  counts: Int32Array,
): void {
  let inside = 0;
  let lower = 0;
  for (let i = 0; i < scores.length; i++) {
    const isLower = +(scores[i] < low);
    picked[inside] = scores[i];
    inside += 1 - isLower - +(scores[i] >= high);
    lower += isLower;
  }
  counts[0] = inside;
  counts[1] = lower;
}
