import { expect, test } from 'vitest';
import { LEARNER_SCHEMAS } from '../../../shared/pipeline/spec/learner-keys.ts';

test("the defaults are Spark's", () => {
  expect(
    LEARNER_SCHEMAS.LogisticRegression.parse({ aggregationDepth: 3, maxBlockSizeInMB: 1 }),
  ).toMatchObject({
    regParam: 0,
    elasticNetParam: 0,
    maxIter: 100,
    tol: 1e-6,
    family: 'auto',
    fitIntercept: true,
    standardization: true,
    featuresCol: 'features',
    labelCol: 'label',
    predictionCol: 'prediction',
  });
});

const descent = { solver: 'gradient-descent' };
test.each([
  [{ regParam: -1 }, 'regParam'],
  [{ elasticNetParam: 1.5 }, 'elasticNetParam'],
  [{ maxIter: 2.5 }, 'maxIter'],
  [{ thresholds: [0, 0, 1] }, 'thresholds'],
  [{ threshold: 0.3, thresholds: [0.3, 0.7] }, 'thresholds'],
  [{ stepSize: 1 }, 'stepSize'],
  [{ ...descent, regParam: 0.1 }, 'regParam'],
  [{ ...descent, weightCol: 'w' }, 'weightCol'],
  [{ ...descent, classWeight: 'balanced' }, 'classWeight'],
  [{ ...descent, family: 'multinomial' }, 'family'],
  [{ ...descent, tol: 1e-3 }, 'tol'],
])('%j is refused at %s', (params, key) => {
  expect(
    LEARNER_SCHEMAS.LogisticRegression.safeParse(params).error.issues.map((issue) => issue.path),
  ).toEqual([[key]]);
});
