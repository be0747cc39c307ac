import type { Interval } from '../../statistics.ts';
import type { Evaluation } from '../metric.ts';

/** Every row counts once, whatever its weight in training. */
export interface Errors {
  rmse: number;
  mae: number;
  /** Against the mean of these rows, as in Spark. Null where they all have one label. */
  r2: number | null;
}

export type MetricName = keyof Errors;

export interface QuantityEvaluation extends Evaluation {
  metrics: Errors & { rows: number };
  intervals: Partial<Record<MetricName, Interval>>;
  /** Of always predicting the mean of the training labels. */
  baseline: Errors;
  /** The share of the baseline's squared error that the model removes. Absent where these rows can't tell. */
  skill?: { value: number; interval: Interval };
}
