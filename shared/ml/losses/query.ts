// Coefficient vectors hold `margins` numbers for each feature, then the intercepts, on the data's own scale.

export interface Query {
  coefficients: Float64Array;
  /** 1 for a binomial model, else the number of classes. */
  margins: number;
  hessian: boolean;
}

/** Weighted sums over rows. */
export interface Sums {
  loss: number;
  gradient: Float64Array;
  /** p(1 − p) for each margin. */
  curvature: Float64Array;
  /** A square matrix that, added to its transpose, is the Hessian. */
  halfHessian?: Float64Array;
}
