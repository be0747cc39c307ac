// What a sample of scored rows adds to the exact metrics: intervals, and the residuals that the report draws.

import type { ScoredSample, ScoredSamples } from '../task-training.ts';
import type { Coverage, CrossFitted } from './intervals/calibrate.ts';
import { calibrate, coverageOf } from './intervals/calibrate.ts';
import type { Fitted } from './intervals/fit-spread.ts';
import type { Quantity, QuantityScores } from './target.ts';

const SHOWN_LEVEL = 0.9;

/** Of the sample of test rows or, where there are none, of training rows. */
export interface Residuals {
  /** The rows of that sample that the stages kept. */
  rows: Uint32Array;
  labels: Float64Array;
  predictions: Float64Array;
  coverage: Coverage[];
  intervals?: CrossFitted;
}

/** Actual − predicted. */
export const residualsOf = ({ labels, predictions }: Residuals) =>
  labels.map((label, row) => label - predictions[row]);

export function inspectResiduals(
  target: Quantity,
  { train, test }: ScoredSamples<QuantityScores>,
): { target: Quantity; inspection: Residuals } {
  const judged = test ?? train;
  const { labels, predictions } = fittedOf(judged);
  const residuals = { rows: judged.rows, labels, predictions, coverage: [] };
  if (!test || test.rows.length === 0 || train.rows.length === 0) return { target, inspection: residuals };
  const stopsAtZero = (target.min ?? -1) >= 0 && labels.every((label) => label >= 0);
  const { calibration, crossFitted } = calibrate(fittedOf(train), fittedOf(test), stopsAtZero);
  return {
    target: { ...target, calibration },
    inspection: {
      ...residuals,
      coverage: crossFitted.map((bounds) => coverageOf(bounds, labels)),
      intervals: crossFitted.find(({ level }) => level === SHOWN_LEVEL),
    },
  };
}

const fittedOf = ({ labels, scores, features }: ScoredSample<QuantityScores>): Fitted => ({
  labels: labels as Float64Array,
  predictions: scores.prediction,
  features,
});
