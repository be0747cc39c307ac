import type { Labels } from '../../data/prepare/labels.ts';
import type { Examples } from '../examples.ts';
import type { Query, Sums } from './sums.ts';
import { emptySums } from './sums.ts';

/** A loss of each row's margins, summed over shards. A solver learns nothing of the labels but through it. */
export interface Loss {
  /** How many a row has. */
  margins: number;
  /** How many parameters it has that multiply no feature, such as a scale. They lie before the intercept. */
  extras?: number;
  /** Adds the weighted loss of the rows at these coefficients, and its derivatives. */
  add(shards: readonly Examples[], coefficients: Float64Array, sums: Sums): void;
  /** Multiplies by the Hessian of the summed loss at `coefficients`, without forming it. */
  hessianProduct(shard: Examples, coefficients: Float64Array): (vector: Float64Array) => Float64Array;
  /** Absent where the rows' margins alone don't give the Hessian. */
  curvature?(shard: Examples, coefficients: Float64Array): RowCurvature;
}

export type CurvedLoss = Loss & Required<Pick<Loss, 'curvature'>>;

/** Each row's second derivatives by its margins: its weight here, and for several margins times diag(p) − ppᵀ. */
export interface RowCurvature {
  weights: Float64Array;
  /** The p of each row in turn. */
  probabilities?: Float64Array;
}

/**
 * A loss of one margin, for a block of rows. Gives their weighted loss, and writes each row's weighted first and
 * second derivative by its margin. A row of weight 0 may have any margin.
 */
export type RowLoss = (
  labels: Labels,
  weights: Float64Array,
  margins: Float64Array,
  gradients: Float64Array,
  curvatures: Float64Array,
) => number;

export function sumShards(loss: Loss, shards: readonly Examples[], query: Query): Sums {
  const sums = emptySums(query);
  loss.add(shards, query.coefficients, sums);
  return sums;
}
