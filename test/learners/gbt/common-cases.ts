export const learner = ['GBTClassifier', 'GBTRegressor'];

export const cases = {
  defaults: { skips: { rounds: 'it is not fitted in rounds yet' } },
};
