import type { Bagging } from './sampling.ts';

/** How one of Spark's trees is grown. The names are Spark's. */
export interface CartSettings extends Bagging {
  /** 0 for a tree that predicts a quantity. */
  classes: number;
  impurity: 'gini' | 'entropy' | 'variance';
  maxDepth: number;
  maxBins: number;
  minInstancesPerNode: number;
  minWeightFractionPerNode: number;
  minInfoGain: number;
  pruneTree: boolean;
  /** In lower case, and not `auto`. */
  featureSubsetStrategy: string;
  seed: number;
}
