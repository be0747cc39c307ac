export const learner = 'LinearRegression';

export const cases = {
  'elastic net': { params: { regParam: 2, elasticNetParam: 0.5 } },
  huber: { params: { loss: 'huber' } },
};
