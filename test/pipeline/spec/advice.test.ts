import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parsePipeline } from '../../../shared/pipeline/spec/parse-pipeline.ts';
import { STAGES } from '../../../shared/stages/registry.ts';
import { nearestName, unknownColumn } from '../../../shared/suggest.ts';

const parse = (text) => parsePipeline({ path: 'p.yaml', text: `label: y\n${text}` });

function messageFor(text) {
  try {
    return parse(text);
  } catch ({ message }) {
    return message;
  }
}

test.each([
  ['stages: [NaiveBayes]', /class of Spark's .* LogisticRegression/],
  ['stages: [{ FMClassificationModel: { factorSize: 3 } }]', /class of Spark's .* LogisticRegression/],
  ['stages: [FMRegressor]', /class of Spark's .* For regression use LinearRegression/],
  ['stages: [FMRegressionModel]', /class of Spark's .* For regression use LinearRegression/],
  ['stages: [IsotonicRegressionModel]', /class of Spark's .* For regression use LinearRegression/],
  ['stages: [KMeans]', /predicts a label, with LogisticRegression.* or \w+/],
  ['stages: [LightGBMClassifier]', /LightGBM's. Use BoostedTreesClassifier\./],
  ['stages: [{ synapse.ml.lightgbm.LightGBMRegressionModel: {} }]', /Use BoostedTreesRegressor\./],
  ['stages: [SparkXGBRegressor]', /XGBoost's. Use BoostedTreesRegressor\. .* eta learningRate/],
  ['stages: [XGBoost]', /Use BoostedTreesClassifier or BoostedTreesRegressor\./],
  ['tune: { evaluator: { metricName: rmse } }', /metricName directly under tune/],
  ['promote: { min: { areaUnderPR: 0.5 } }', /Only tune.metric takes it/],
  ['stages: [MaxAbsScaler]', /Use StandardScaler or MinMaxScaler/],
  ['stages: [CrossValidator]', /tune: /],
  ['prepare: [{ dropna: true }]', /step of Spark's .* IS NOT NULL/],
  ['prepare: [{ drop_duplicates: [a] }]', /step of Spark's/],
  ['fillna: { a: 0 }', /coalesce/],
  ['source: { sep: ";" }', /delimiter/],
  ['stages: [Banana]', /"Banana"\. Known here: Bucketizer/],
  ['stages: [{ LogisticRegression: { numBananas: 5 } }]', /"numBananas"\. Known here/],
  ['epochs: 3', /"epochs"\. Known here/],
])('%s gets no guess', (text, advice) => {
  expect(messageFor(text)).toMatch(advice);
  expect(messageFor(text)).not.toContain('Did you mean');
});

test.each([
  ['classWeight: balanced', 'stages: [{ LogisticRegression: { classWeight: … } }]', 'balanced'],
  ['class_weight: balanced', 'stages: [{ LogisticRegression: { classWeight: … } }]', 'balanced'],
  ['threshold: 0.3', 'stages: [{ LogisticRegression: { threshold: … } }]', '0.3'],
  ['threshold: f1', 'tune: { threshold: … }', 'f1'],
  ['tune: { threshold: 0.3 }', 'stages: [{ LogisticRegression: { threshold: … } }]', '0.3'],
  ['stages: [{ LogisticRegression: { threshold: f1 } }]', 'tune: { threshold: … }', 'f1'],
  ['stages: [{ LogisticRegression: { regParam: [1, 2] } }]', 'tune: { grid: { regParam: … } }', '[1, 2]'],
  ['tune: { maxIter: [1] }', 'tune: { grid: { maxIter: … } }', '[1]'],
  ['numFolds: 3', 'tune: { numFolds: … }', '3'],
  ['tune: { regParam: [1] }', 'tune: { grid: { regParam: … } }', '[1]'],
  ['stages: [{ LogisticRegression: { folds: 3 } }]', 'tune: { folds: … }', '3'],
  ['delimiter: ";"', 'source: { delimiter: … }', '";"'],
  ['delimeter: ";"', 'source: { delimiter: … }', '";"'],
  ['filter: a > 1', 'prepare: [{ filter: … }]', 'a > 1'],
  ['stages: [{ filter: a > 1 }]', 'prepare: [{ filter: … }]', 'a > 1'],
  ['seed: 1', 'split: { seed: … }', '1'],
  ['source: { ignore: [a] }', 'ignore: …', '[a]'],
  ['prepare: [{ LogisticRegression: {} }]', 'stages: [{ LogisticRegression: … }]', '{}'],
])('%s is shown its place, where it is accepted', (text, place, value) => {
  expect(messageFor(text)).toContain(`\`${place}\``);
  expect(parse(place.replace('…', value)).label).toBe('y');
});

test.each([
  'CrossValidator',
  'TrainValidationSplit',
  'BinaryClassificationEvaluator',
  'MulticlassClassificationEvaluator',
  'RegressionEvaluator',
])('the keys that take the place of %s are accepted', (name) => {
  const [, keys] = /`(tune: .*)`/.exec(messageFor(`stages: [${name}]`));
  expect(parse(keys).tune).toBeDefined();
});

test.each([
  ['txet', 'text'],
  ['Total Amount', 'total_amount'],
  ['amount', 'total_amount'],
  ['maxIterations', 'maxIter'],
  ['price', undefined],
  ['y', undefined],
  ['dropna', undefined],
  ['simply', undefined],
])('%s is near %s', (name, nearest) => {
  expect(nearestName(name, ['text', 'total_amount', 'maxIter', 'x', 'plan', 'sample'])).toBe(nearest);
});

test('the columns are listed although none is near', () => {
  expect(unknownColumn('price', ['a', 'b']).message).toBe(
    'There is no column "price". The columns are "a", "b".',
  );
});

test('a stage with one slip is found', () => {
  const names = Object.keys(STAGES);
  const property = fc.property(
    fc.constantFrom(...names),
    fc.nat(),
    fc.constantFrom('', 'q'),
    (name, n, typed) => {
      const at = n % name.length;
      expect(nearestName(name.slice(0, at) + typed + name.slice(at + 1), names)).toBe(name);
    },
  );
  fc.assert(property, { seed: 1 });
});
