// From a calibration to each row's interval.

import { UserError } from '../../../errors.ts';
import type { FeatureRows } from '../../../ml/examples.ts';
import { counted } from '../../../words.ts';
import type { Bounds, Quantity } from '../target.ts';
import type { Calibration, Spread } from './calibration.ts';

/** 0.9 × 10 must not round up to 10. */
const ROUNDING = 1e-9;

export type Spreads = Record<'below' | 'above', Float64Array>;

export function boundsAt(
  target: Quantity,
  level: number,
  predictions: Float64Array,
  features: FeatureRows,
): Bounds {
  const { calibration, score } = calibratedAt(target, level);
  return boundsAround(
    predictions,
    spreadsOf(calibration.spread, predictions, features),
    () => score,
    calibration,
  );
}

/** Throws a UserError where the model has no intervals at this level. */
export function calibratedAt({ calibration, mean }: Quantity, level: number) {
  if (!calibration) {
    const message =
      mean === undefined
        ? 'An imported model has no held-out rows to make intervals from. Ask for none, or train the model with blobfit.'
        : 'The model was trained without test rows, from which intervals are made. Ask for none, or train it with a split or test files.';
    throw new UserError('no-intervals', message);
  }
  const score = scoreAt(calibration, level);
  if (score === undefined) throw tooFewRows(calibration.rows, level);
  return { calibration, score };
}

/** The score that a new row stays within with this chance, or undefined where the rows are too few to tell. */
export function scoreAt(
  { rows, scores }: Pick<Calibration, 'rows' | 'scores'>,
  level: number,
): number | undefined {
  const rank = Math.max(1, Math.ceil((rows + 1) * level - ROUNDING));
  return rank > rows ? undefined : scores[Math.ceil((rank * scores.length) / rows) - 1];
}

export function boundsAround(
  predictions: Float64Array,
  { below, above }: Spreads,
  scoreOf: (row: number) => number,
  { stopsAtZero }: Pick<Calibration, 'stopsAtZero'>,
): Bounds {
  return {
    low: predictions.map((prediction, row) =>
      Math.max(
        prediction - scoreOf(row) * below[row],
        stopsAtZero ? Math.min(0, prediction) : -Number.MAX_VALUE,
      ),
    ),
    high: predictions.map((prediction, row) =>
      Math.min(prediction + scoreOf(row) * above[row], Number.MAX_VALUE),
    ),
  };
}

export function spreadsOf(
  { knots, splits }: Spread,
  predictions: Float64Array,
  features: FeatureRows,
): Spreads {
  const [below, above] = [new Float64Array(predictions.length), new Float64Array(predictions.length)];
  for (let row = 0; row < predictions.length; row++) {
    let next = 0;
    while (next < knots.length && knots[next].prediction <= predictions[row]) next++;
    const from = knots[Math.max(0, next - 1)];
    const to = knots[Math.min(knots.length - 1, next)];
    const share = from === to ? 0 : (predictions[row] - from.prediction) / (to.prediction - from.prediction);
    let factor = 1;
    for (const { feature, threshold, factors } of splits)
      factor *= factors[Number(featureAt(features, row, feature) > threshold)];
    below[row] = factor * (from.below + share * (to.below - from.below));
    above[row] = factor * (from.above + share * (to.above - from.above));
  }
  return { below, above };
}

function featureAt({ offsets, indices, values }: FeatureRows, row: number, feature: number): number {
  for (let at = offsets[row]; at < offsets[row + 1]; at++) if (indices[at] === feature) return values[at];
  return 0;
}

function tooFewRows(rows: number, level: number): UserError {
  const needed = counted(Math.ceil(level / (1 - level) - ROUNDING), 'test row');
  const decimals = 10 ** Math.max(2, String(rows).length);
  const highest = Math.floor((decimals * rows) / (rows + 1)) / decimals;
  return new UserError(
    'no-intervals',
    `An interval of ${level} takes ${needed}, and the model's intervals rest on ${rows}. Ask for at most ${highest}.`,
  );
}
