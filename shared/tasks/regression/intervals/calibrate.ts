// Sets the intervals' widths on held-out rows, and measures how often they hold.

import { quantile } from '../../../data/profile/distribution.ts';
import type { Bounds } from '../target.ts';
import { boundsAround, scoreAt, spreadsOf } from './bounds.ts';
import type { Calibration } from './calibration.ts';
import type { Fitted } from './fit-spread.ts';
import { fitSpread, scoresOf } from './fit-spread.ts';

/** A level is met to within one part in this many. */
const MOST_SCORES = 1000;
const FOLDS = 10;
const MEASURED_LEVELS = [0.5, 0.8, 0.9, 0.95, 0.99];

/** Each held-out row's interval at one level, as the other folds alone would set it. */
export interface CrossFitted extends Bounds {
  level: number;
}

export interface Coverage {
  level: number;
  /** How many of the rows have their label within their interval. */
  covered: number;
  medianWidth: number;
}

/** The spread comes from the training rows, so that the held-out rows and new ones are exchangeable. */
export function calibrate(
  train: Fitted,
  heldOut: Fitted,
  stopsAtZero: boolean,
): { calibration: Calibration; crossFitted: CrossFitted[] } {
  const spread = fitSpread(train);
  const spreads = spreadsOf(spread, heldOut.predictions, heldOut.features);
  const scores = scoresOf(heldOut, spreads);
  const folds = Array.from({ length: Math.min(FOLDS, scores.length) }, (_, fold) =>
    ranked(scores.filter((_, row) => row % FOLDS !== fold)),
  );
  const crossFitted = MEASURED_LEVELS.flatMap((level) => {
    const byFold = folds.flatMap((others) => scoreAt(others, level) ?? []);
    if (byFold.length < folds.length) return [];
    return {
      level,
      ...boundsAround(heldOut.predictions, spreads, (row) => byFold[row % FOLDS], { stopsAtZero }),
    };
  });
  return { calibration: { spread, ...ranked(scores), stopsAtZero }, crossFitted };
}

function ranked(all: Float64Array): Pick<Calibration, 'rows' | 'scores'> {
  const sorted = all.toSorted();
  const length = Math.min(MOST_SCORES, sorted.length);
  const scores = Array.from(
    { length },
    (_, at) => sorted[Math.ceil(((at + 1) * sorted.length) / length) - 1],
  );
  return { rows: sorted.length, scores };
}

export const covers = ({ low, high }: Bounds, row: number, label: number) =>
  label >= low[row] && label <= high[row];

export function coverageOf(bounds: CrossFitted, labels: Float64Array): Coverage {
  return {
    level: bounds.level,
    covered: labels.filter((label, row) => covers(bounds, row, label)).length,
    medianWidth: quantile(bounds.high.map((high, row) => high - bounds.low[row]).sort(), 0.5),
  };
}
