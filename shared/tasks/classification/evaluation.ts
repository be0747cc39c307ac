import type { Interval } from '../../statistics.ts';
import type { Evaluation } from '../metric.ts';

/**
 * Every row counts once, whatever its weight in training. With two classes, precision, recall and F1 are
 * those of the positive class; with more, each class's weighted by its rows, as in Spark.
 */
export interface ClassMetrics {
  rows: number;
  /** With more than two classes, the mean of each class against the rest. Null where there are no `curves`. */
  auc: number | null;
  accuracy: number;
  logLoss: number;
  precision: number;
  recall: number;
  f1: number;
  /** `confusion[actual][predicted]`, by class index. */
  confusion: number[][];
}

export type MetricName = Exclude<keyof ClassMetrics, 'rows' | 'confusion'>;

export interface OneClassMetrics {
  rows: number;
  precision: number;
  recall: number;
  f1: number;
}

/** How well the scores rank one class above the rest. */
export interface Curve {
  /** A class index. */
  class: number;
  auc: number;
  aucInterval: Interval;
  averagePrecision: number;
  /** A few hundred exact points of the curves, from the strictest threshold to the laxest. */
  points: CurvePoint[];
}

export type CurvePoint = [truePositives: number, falsePositives: number];

export interface CalibrationBin {
  rows: number;
  /** The mean probability given to the positive class or, with more classes, to the predicted one. */
  predicted: number;
  /** The share of the rows that were of that class. */
  observed: number;
}

export interface ClassEvaluation extends Evaluation {
  metrics: ClassMetrics;
  intervals: Partial<Record<MetricName, Interval>>;
  /** Of a model that gives every row the classes' shares as probabilities and predicts the largest class. */
  baseline: Record<MetricName, number> & { class: number };
  /** The index of the positive class, where there are two classes. */
  positive?: number;
  perClass: OneClassMetrics[];
  /** For the positive class, or for each of a few classes. None for a class that has all the rows or none. */
  curves: Curve[];
  calibration: CalibrationBin[];
}
