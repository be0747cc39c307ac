import { sortedCopy } from '../../../ml/sort.ts';

/**
 * The chance that a positive scores above a negative, a tie counting half: Spark's area with `numBins=0`.
 * The scores may be in any order. NaN if either side is empty.
 */
export function areaUnderRoc(positives: Float64Array, negatives: Float64Array): number {
  const rivals = sortedCopy(negatives);
  const scores = sortedCopy(positives);
  let below = 0;
  let notAbove = 0;
  let twiceWins = 0;
  for (let i = 0; i < scores.length; i++) {
    while (below < rivals.length && rivals[below] < scores[i]) below++;
    while (notAbove < rivals.length && rivals[notAbove] <= scores[i]) notAbove++;
    twiceWins += below + notAbove;
  }
  return twiceWins / (2 * scores.length * rivals.length);
}
