export const learner = 'LogisticRegression';

export const cases = {
  'elastic net': { params: { regParam: 0.01, elasticNetParam: 0.5, standardization: false } },
  'three classes': {
    label: (signal, draw) =>
      ['low', 'middle', 'high'][Math.max(0, Math.min(2, Math.round(signal + 3 * draw - 0.5)))],
  },
  'gradient descent': {
    params: { solver: 'gradient-descent', maxIter: 5 },
    skips: {
      rounds: 'it works on one dense matrix',
      kills: 'its library cannot be stopped and resumed',
      weights: 'it weighs all rows alike',
    },
  },
};
