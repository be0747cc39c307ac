/** A fitted linear classifier as a model stores it, whichever solver or import made it. */
export interface Classifier {
  family: 'binomial' | 'multinomial';
  solver: string;
  numFeatures: number;
  numClasses: number;
  /** The features that have a non-zero coefficient, ascending. */
  features: number[];
  /**
   * On the original scale, aligned with `features`. Binomial: one row, the log odds of class 1.
   * Multinomial: a row for each class.
   */
  coefficients: number[][];
  intercepts: number[];
  /** Binomial: class 1 is predicted where its probability is strictly above this. */
  threshold?: number;
  /** Multinomial: the class with the largest probability ÷ threshold is predicted. */
  thresholds?: number[];
}

/** Row-major, `numClasses` values a row, as in Spark: a binomial `rawPrediction` is [−margin, margin]. */
export interface Scores {
  rawPrediction: Float64Array;
  probability: Float64Array;
  /** Class indices. */
  prediction: Int32Array;
}
