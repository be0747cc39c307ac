import type { LinearPredictor } from '../common/linear-predictor.ts';

export interface LinearRegressionState extends LinearPredictor {
  loss: 'squaredError' | 'huber';
  /** Huber's fitted scale of the errors. Otherwise 1, as in Spark. */
  scale: number;
}
