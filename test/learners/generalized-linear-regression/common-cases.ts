export const learner = 'GeneralizedLinearRegression';

export const cases = {
  'gamma with an offset': { params: { family: 'gamma', link: 'log', offsetCol: 'a', regParam: 0.01 } },
};
