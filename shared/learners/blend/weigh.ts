// Which candidates are worth keeping, and with what weights. The linear model is the first.

import { sum } from '../../sum.ts';
import { bestWeights, type HeldOut, rowLosses } from './stacking.ts';

/** A lighter candidate would add to the model's size and next to nothing else. */
const LEAST_WEIGHT = 0.05;
/** Rounding in the linear fits depends on the shards, and must not reach the model. */
const WEIGHT_DIGITS = 3;
/** One-sided, at 5%. The usual single standard error is too little, since the same rows also chose the weights. */
const STANDARD_ERRORS = 1.645;
/** Of the loss without features. Where the linear model is all but exact, even a tiny gain is beyond noise. */
const LEAST_GAIN = 1e-6;

/** Undefined where the linear model alone is as good. `mostBoosted` limits the other candidates that get a weight. */
export function weighCandidates(rows: HeldOut, mostBoosted = Infinity): number[] | undefined {
  let among = [...rows.candidates.keys()];
  for (;;) {
    const boosted = among.filter((c) => c > 0);
    if (boosted.length === 0) return undefined;
    const weights = bestWeights(rows, among);
    const lightestOf = (some: number[]) => some.reduce((a, b) => (weights[b] <= weights[a] ? b : a));
    const lightest = lightestOf(boosted.length > mostBoosted ? boosted : among);
    if (weights[lightest] < LEAST_WEIGHT || boosted.length > mostBoosted) {
      among = among.filter((c) => c !== lightest);
      continue;
    }
    const rounded = weights.map((weight) => Number(weight.toFixed(WEIGHT_DIGITS)));
    return beatsLinear(rows, rounded) ? rounded : undefined;
  }
}

/** Beyond the noise in the paired losses, and also the linear model at its own best weight. */
function beatsLinear(rows: HeldOut, blend: readonly number[]): boolean {
  const blended = rowLosses(rows, blend);
  const least =
    LEAST_GAIN *
    sum(
      rowLosses(
        rows,
        blend.map(() => 0),
      ),
    );
  return [blend.map((_, c) => Number(c === 0)), bestWeights(rows, [0])].every((linear) => {
    const gains = rowLosses(rows, linear).map((loss, row) => loss - blended[row]);
    const total = sum(gains);
    const variance = sum(gains.map((gain) => (gain - total / gains.length) ** 2));
    return total > Math.max(least, STANDARD_ERRORS * Math.sqrt(variance));
  });
}
