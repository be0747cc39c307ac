/** `tune.threshold`. */
export type ThresholdGoal = 'f1' | { cost: { falsePositive: number; falseNegative: number } };

/** The probability given to a class, for the rows that are in it and those that aren't. */
export interface Sides {
  positives: Float64Array;
  negatives: Float64Array;
}

/**
 * The threshold on the positive class's probability that does best on these rows. It lies midway between two
 * scores, and the highest wins a tie. `counts` says how many rows each score stands for.
 */
export function bestThreshold(
  parts: readonly Sides[],
  goal: ThresholdGoal,
  counts: { positive: number; negative: number },
): number {
  const positives = ascending(parts.map((part) => part.positives));
  const negatives = ascending(parts.map((part) => part.negatives));
  const merit = (positivesBelow: number, negativesBelow: number) => {
    const found = (positives.length - positivesBelow) * counts.positive;
    const missed = positivesBelow * counts.positive;
    const falseAlarms = (negatives.length - negativesBelow) * counts.negative;
    return goal === 'f1'
      ? (2 * found) / (2 * found + missed + falseAlarms)
      : -(falseAlarms * goal.cost.falsePositive + missed * goal.cost.falseNegative);
  };

  let p = 0;
  let n = 0;
  const nextScore = () => Math.min(positives[p] ?? Infinity, negatives[n] ?? Infinity);
  let best = { threshold: 0, merit: merit(0, 0) };
  for (let score = nextScore(); score < Infinity; score = nextScore()) {
    while (positives[p] === score) p++;
    while (negatives[n] === score) n++;
    if (merit(p, n) < best.merit) continue;
    const next = nextScore();
    const midway = (score + next) / 2;
    // Neighbouring doubles have nothing between them.
    best = { threshold: next === Infinity ? 1 : midway < next ? midway : score, merit: merit(p, n) };
  }
  return best.threshold;
}

function ascending(parts: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all.sort();
}
