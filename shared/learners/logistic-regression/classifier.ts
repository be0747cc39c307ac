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

export function isWholeClassifier(classifier: Partial<Classifier>, numClasses: number): boolean {
  const { family, numFeatures = 0, features, coefficients, intercepts } = classifier;
  const margins = family === 'binomial' ? 1 : numClasses;
  const holds = (values: unknown, count: number) =>
    Array.isArray(values) && values.length === count && values.every(Number.isFinite);
  return (
    classifier.numClasses === numClasses &&
    Array.isArray(features) &&
    features.every((feature) => feature >= 0 && feature < numFeatures) &&
    holds(intercepts, margins) &&
    coefficients?.length === margins &&
    coefficients.every((row) => holds(row, features.length))
  );
}
