import type { Metric } from '../metric.ts';
import type { Scores, Target } from '../prediction.ts';
import type { Calibration } from './intervals/calibration.ts';

export interface Quantity extends Target {
  task: 'regression';
  /** Of the training labels, so an imported model has neither. The baseline predicts the mean. */
  mean?: number;
  min?: number;
  /** Where there were test rows. */
  calibration?: Calibration;
}

/** One of each a row. `rawPrediction` is on the scale on which explanations add up: before any link is undone. */
export interface QuantityScores extends Scores {
  prediction: Float64Array;
  /** Where it was asked for. */
  interval?: Bounds;
}

export interface Bounds {
  low: Float64Array;
  high: Float64Array;
}

const ERROR = { higherIsBetter: false, range: 'positive', isInLabelUnits: true, isTunable: true } as const;

export const QUANTITY_METRICS = {
  rmse: { ...ERROR, title: 'RMSE', isHeadline: true },
  mae: { ...ERROR, title: 'MAE' },
  r2: { title: 'R²', higherIsBetter: true, range: 'upToOne', isTunable: true, isHeadline: true },
} satisfies Record<string, Metric>;

export const QUANTITY_TUNING_METRICS = { mse: { ...ERROR, title: 'MSE' } } satisfies Record<string, Metric>;
