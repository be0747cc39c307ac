export const learner = ['BlendClassifier', 'BlendRegressor'];

export const cases = {
  defaults: {
    params: { regParam: 0.01 },
    tune: { folds: 2, grid: {} },
    // No line fits it, so the trees are kept.
    label: (signal, draw) => Number(draw < (Math.abs(signal) < 0.8 ? 0.85 : 0.15)),
    skips: {
      weights: 'a repeated row may fall in two folds, and trees count rows, not weights',
    },
  },
};
