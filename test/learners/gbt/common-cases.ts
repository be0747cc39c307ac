export const learner = ['GBTClassifier', 'GBTRegressor'];

export const cases = {
  defaults: {
    inRounds: {
      lossWithin: 0.03,
      because: "a small fit in memory adds in Spark's order, which decides ties between splits",
    },
  },
};
