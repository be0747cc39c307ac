// Split conformal prediction intervals, with residuals normalized by a model of their size (Lei et al., 2018).
// This is what a model stores of them.

export interface Calibration {
  spread: Spread;
  /** How many held-out rows were scored. */
  rows: number;
  /** Their residuals, each divided by its spread, at evenly spaced ranks up to the largest. */
  scores: number[];
  /** No label was negative, so no interval reaches below 0 unless its prediction does. */
  stopsAtZero: boolean;
}

/** How far a label usually lies from its prediction. */
export interface Spread {
  /** By ascending prediction. The spread is linear between them, and level beyond. */
  knots: Knot[];
  /** Each multiplies the spread. */
  splits: Split[];
}

export interface Knot {
  prediction: number;
  below: number;
  above: number;
}

export interface Split {
  feature: number;
  threshold: number;
  /** Where the feature is at most the threshold, and where it is more. */
  factors: [number, number];
}

export function isWholeCalibration({ spread, rows, scores }: Partial<Calibration>): boolean {
  const { knots, splits } = spread ?? {};
  if (!Array.isArray(knots) || !Array.isArray(splits) || !Array.isArray(scores)) return false;
  const numbers = [
    rows,
    ...scores,
    ...knots.flatMap((knot) => [knot?.prediction, knot?.below, knot?.above]),
    ...splits.flatMap((split) => [
      split?.feature,
      split?.threshold,
      split?.factors?.[0],
      split?.factors?.[1],
    ]),
  ];
  return knots.length > 0 && scores.length > 0 && numbers.every(Number.isFinite);
}
