import { expect, test } from 'vitest';
import { parsePipeline, withTask } from '../../../shared/pipeline/spec/parse-pipeline.ts';

const parse = (text) => parsePipeline({ path: 'p.yaml', text: `label: y\n${text}` });

const CLASSIFICATION = [
  'stages: [LogisticRegression]',
  'positive: 1',
  'tune: { threshold: f1 }',
  'tune: { metric: auc }',
  'tune: { metric: logLoss }',
  'tune: { metricName: areaUnderROC }',
  'tune: { metricName: areaUnderPR }',
  'tune: { grid: { classWeight: [none, balanced] } }',
  'tune: { grid: { LogisticRegression.regParam: [1] } }',
  'promote: { min: { auc: 0.8 } }',
  'promote: { min: { areaUnderROC: 0.8 } }',
  'promote: { max: { logLoss: 0.5 } }',
  'promote: { allowNewClasses: true }',
];
const REGRESSION = [
  'stages: [LinearRegression]',
  'tune: { metric: mae }',
  'tune: { metricName: mse }',
  'tune: { grid: { epsilon: [1.1, 2] } }',
  'tune: { grid: { solver: [normal, l-bfgs] } }',
  'promote: { min: { r2: 0.8 } }',
  'promote: { max: { rmse: 5 } }',
];

test.each([
  ...CLASSIFICATION.map((text) => [text, 'classification', 'regression']),
  ...REGRESSION.map((text) => [text, 'regression', 'classification']),
])('%s makes the task %s, whatever the label is like', (text, task, other) => {
  expect(withTask(parse(text), other).task).toBe(task);
  expect(parse(`task: ${task}\n${text}`)).toEqual(parse(text));
  expect(() => parse(`task: ${other}\n${text}`)).toThrow(
    new RegExp(`line 3: .* is for ${task}, but the task is ${other}. Remove one of them`),
  );
});

test.each([
  '',
  'tune: { folds: 3, seed: 1 }',
  'tune: { grid: { regParam: [1], elasticNetParam: [0, 1], fitIntercept: [true], standardization: [true] } }',
  'tune: { grid: { maxIter: [5, 50] } }',
  'promote: { allowWorse: true }',
])('%j leaves the task to the label', (text) => {
  expect(parse(text).task).toBeUndefined();
  expect(withTask(parse(text), 'regression')).toEqual(parse(`task: regression\n${text}`));
});

test.each([
  [
    'positive: 1\ntune: { metric: rmse }',
    'the metric rmse is for regression, but positive is for classification',
  ],
  ['stages: [LinearRegression]\npromote: { min: { auc: 0.8 } }', 'but LinearRegression is for regression'],
  ['tune:\n  grid: { loss: [huber], classWeight: [none] }', 'but tune.grid.loss is for regression'],
  [
    'stages: [LinearRegression]\ntune: { grid: { classWeight: [none] } }',
    'make LogisticRegression the learner',
  ],
  ['tune:\n  grid: { classWeight: [heavy] }', 'expected one of "none"|"balanced"'],
  ['tune:\n  grid: { family: [poisson, gamma] }', 'make GeneralizedLinearRegression the learner'],
  ['task: regression\ntune: { grid: { family: [poisson] } }', 'make GeneralizedLinearRegression the learner'],
  ['tune:\n  grid: { variancePower: [1.5] }', 'make GeneralizedLinearRegression the learner'],
  [
    'stages: [GeneralizedLinearRegression]\ntune: { grid: { elasticNetParam: [1] } }',
    'LinearRegression the learner',
  ],
  ['task: regression\ntune: { grid: { epsilon: [0] } }', 'expected number to be >1'],
])('%j is refused', (text, message) => {
  expect(() => parse(text)).toThrow(message);
  expect(() => parse(text)).toThrow('line 3');
});
