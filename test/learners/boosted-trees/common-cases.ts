export const learner = ['BoostedTreesClassifier', 'BoostedTreesRegressor'];

export const cases = {
  defaults: {
    params: { numIterations: 30 },
    skips: {
      weights: 'bins and minDataInLeaf count rows, not weights, as in LightGBM',
    },
  },
};
