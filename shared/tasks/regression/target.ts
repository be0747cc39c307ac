import type { Metric } from '../metric.ts';
import type { Scores, Target } from '../prediction.ts';

export interface Quantity extends Target {
  task: 'regression';
  /** Of the training labels: what the baseline predicts. An imported model has none. */
  mean?: number;
}

/** One of each a row. `rawPrediction` is on the scale on which explanations add up: before any link is undone. */
export interface QuantityScores extends Scores {
  prediction: Float64Array;
}

const ERROR = { higherIsBetter: false, range: 'positive', isInLabelUnits: true, isTunable: true } as const;

export const QUANTITY_METRICS = {
  rmse: { ...ERROR, title: 'RMSE', isHeadline: true },
  mae: { ...ERROR, title: 'MAE' },
  r2: { title: 'R²', higherIsBetter: true, range: 'upToOne', isTunable: true, isHeadline: true },
} satisfies Record<string, Metric>;
