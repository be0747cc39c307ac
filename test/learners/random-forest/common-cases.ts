export const learner = ['RandomForestClassifier', 'RandomForestRegressor'];

export const cases = {
  defaults: { skips: { weights: 'a repeated row is drawn twice, and a weighted one once, as in Spark' } },
  'without sampling rows': { params: { numTrees: 4, bootstrap: false } },
};
