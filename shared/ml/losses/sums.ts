// Coefficient vectors hold `margins` numbers for each feature, then the intercepts, on the data's own scale.

import { addScaled } from '../linalg/vectors.ts';

export interface Query {
  coefficients: Float64Array;
  /** How many a row has. */
  margins: number;
  hessian: boolean;
  /** Asks for the objective's `startLoss`. */
  isStart?: boolean;
}

/** Weighted sums over rows. */
export interface Sums {
  loss: number;
  gradient: Float64Array;
  /** The second derivative by each margin. */
  curvature: Float64Array;
  /** Pearson's χ², from a loss that has a variance function. */
  pearson: number;
  /** A square matrix that, added to its transpose, is the Hessian. */
  halfHessian?: Float64Array;
}

export function emptySums({ coefficients: { length }, margins, hessian }: Query): Sums {
  return {
    loss: 0,
    pearson: 0,
    gradient: new Float64Array(length),
    curvature: new Float64Array(margins),
    halfHessian: hessian ? new Float64Array(length * length) : undefined,
  };
}

export function mergeSums([first, ...others]: readonly Sums[]): Sums {
  const sums = {
    loss: first.loss,
    pearson: first.pearson,
    gradient: first.gradient.slice(),
    curvature: first.curvature.slice(),
    halfHessian: first.halfHessian?.slice(),
  };
  for (const other of others) {
    sums.loss += other.loss;
    sums.pearson += other.pearson;
    addScaled(sums.gradient, 1, other.gradient);
    addScaled(sums.curvature, 1, other.curvature);
    if (sums.halfHessian && other.halfHessian) addScaled(sums.halfHessian, 1, other.halfHessian);
  }
  return sums;
}
