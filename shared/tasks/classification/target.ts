import type { LabelValue } from '../../data/prepare/labels.ts';
import type { Metric } from '../metric.ts';
import type { Scores, Target } from '../prediction.ts';

export interface Classes extends Target {
  task: 'classification';
  classes: LabelValue[];
  /** An index into `classes`: the class that precision, recall and a threshold speak of. */
  positive: number;
}

/** Row-major, a value for each class, as in Spark: a binomial `rawPrediction` is [−margin, margin]. */
export interface ClassScores extends Scores {
  probability: Float64Array;
  prediction: Int32Array;
}

export const DEFAULT_THRESHOLD = 0.5;

/** The parameters by which a classifier departs from predicting the likeliest class. */
export interface DecisionParams {
  threshold?: number;
  thresholds?: number[];
  classWeight?: 'none' | 'balanced';
}

export const CLASS_METRICS = {
  auc: {
    title: 'AUC',
    alias: 'areaUnderROC',
    higherIsBetter: true,
    range: 'share',
    isTunable: true,
    isHeadline: true,
  },
  accuracy: { title: 'accuracy', higherIsBetter: true, range: 'share', isTunable: true, isHeadline: true },
  logLoss: { title: 'log loss', higherIsBetter: false, range: 'positive', isTunable: true },
  precision: { title: 'precision', higherIsBetter: true, range: 'share' },
  recall: { title: 'recall', higherIsBetter: true, range: 'share' },
  f1: { title: 'F1', higherIsBetter: true, range: 'share', isTunable: true },
} satisfies Record<string, Metric>;

/** Spark's. `weighted` is the mean over the classes by their rows, even where there are only two. */
export const CLASS_TUNING_METRICS = {
  areaUnderPR: { title: 'area under PR', higherIsBetter: true, range: 'share' },
  weightedPrecision: { title: 'weighted precision', higherIsBetter: true, range: 'share' },
  weightedRecall: { title: 'weighted recall', higherIsBetter: true, range: 'share' },
  weightedFMeasure: { title: 'weighted F1', higherIsBetter: true, range: 'share' },
} satisfies Record<string, Metric>;
