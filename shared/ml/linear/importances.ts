export interface CoefficientImportance {
  feature: number;
  /** Which of a row's margins it adds to. */
  margin: number;
  coefficient: number;
  /** The size of the coefficient times the feature's standard deviation. */
  importance: number;
}

/** `coefficients` has a row for each margin. Like `scales`, each is aligned with `features`. */
export function strongestCoefficients(
  { features, coefficients }: { features: number[]; coefficients: number[][] },
  scales: number[],
  most: number,
): CoefficientImportance[] {
  const strongest: CoefficientImportance[] = [];
  let least = 0;
  for (const [margin, row] of coefficients.entries()) {
    for (let slot = 0; slot < row.length; slot++) {
      const importance = Math.abs(row[slot]) * scales[slot];
      if (!(importance > least)) continue;
      const place = strongest.findLastIndex((other) => other.importance >= importance) + 1;
      strongest.splice(place, 0, { feature: features[slot], margin, coefficient: row[slot], importance });
      if (strongest.length > most) strongest.pop();
      if (strongest.length === most) least = strongest[most - 1].importance;
    }
  }
  return strongest;
}
