declare module 'ml-logistic-regression' {
  import type { Matrix } from 'ml-matrix';

  export default class LogisticRegression {
    constructor(options: { numSteps: number; learningRate: number });
    /** Number `k` gives the log odds of not being in class `k`. */
    classifiers: { weights: Matrix }[];
    train(features: Matrix, labels: Matrix): void;
  }
}
