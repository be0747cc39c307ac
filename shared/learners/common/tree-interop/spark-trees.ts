// What reading and writing Spark's tree models share.

/** A leaf's children. */
export const NO_CHILD = -1;
/** The `numCategories` of a split on a number. */
export const NO_CATEGORIES = -1;

/** One of Spark's six models. */
export interface SparkTrees {
  /** Below org.apache.spark.ml. */
  className: string;
  isEnsemble: boolean;
  /** A leaf holds the weight of each class, not one number. */
  hasClassLeaves: boolean;
}

export const GBT_REGRESSION: SparkTrees = {
  className: 'regression.GBTRegressionModel',
  isEnsemble: true,
  hasClassLeaves: false,
};

export const nameOf = ({ className }: { className: string }) => className.split('.')[1];
