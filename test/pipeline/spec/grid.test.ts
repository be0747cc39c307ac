import { expect, test } from 'vitest';
import { parsePipeline } from '../../../shared/pipeline/spec/parse-pipeline.ts';
import { variantsOf } from '../../../shared/pipeline/spec/variants.ts';

const STAGES = `stages:
  - Tokenizer: { inputCol: text, outputCol: words }
  - HashingTF: { inputCol: words, outputCol: a }
  - HashingTF: { inputCol: words, outputCol: b }
  - MinMaxScaler: { inputCol: b, outputCol: c }
  - Bucketizer: { inputCol: x, outputCol: d, splits: [0, 1, 2] }
  - VectorAssembler: { inputCols: [a, c, d], outputCol: features }
  - LogisticRegression
  - IndexToString: { inputCol: prediction, outputCol: name }
`;
const FORMULA = 'stages: [RFormula, LinearRegression]\n';

const parse = (text) => parsePipeline({ path: 'p.yaml', text });
const withGrid = (lines, before = STAGES) => `label: y\n${before}tune:\n  grid:\n    ${lines}`;

/** Every fault here lies on the last line. */
function expectFault(text, message) {
  expect(() => parse(text)).toThrow(
    expect.objectContaining({
      code: 'bad-pipeline',
      message: expect.stringContaining(message),
      location: { file: 'p.yaml', line: text.split('\n').length },
    }),
  );
}

test.each([
  'maxIter: [5, 9]',
  'LogisticRegression.maxIter: [5, 9]',
  'LogisticRegression: { maxIter: [5, 9] }',
])("%s is the learner's, and needs no other examples", (lines) => {
  for (const before of [STAGES, ''])
    expect(parse(withGrid(lines, before))).toMatchObject({
      tune: { grid: { maxIter: [5, 9] } },
      stageGrid: undefined,
    });
});

test.each([
  ['max: [2, 3]', 'outputCol: c', 'outputCol: c, max: 3'],
  ['MinMaxScaler.max: [2, 3]', 'outputCol: c', 'outputCol: c, max: 3'],
  ['MinMaxScaler: { min: [-1], max: [2, 3] }', 'outputCol: c', 'outputCol: c, min: -1, max: 3'],
  ['HashingTF-1.numFeatures: [4, 8]', 'outputCol: a', 'outputCol: a, numFeatures: 8'],
  ['HashingTF-2: { numFeatures: [4, 8, 4] }', 'outputCol: b', 'outputCol: b, numFeatures: 8'],
  ['splits: [[0, 1, 2], [-.inf, 5, .inf]]', '[0, 1, 2]', '[-.inf, 5, .inf]'],
  ['VectorAssembler.inputCols: [[a], [a, d]]', '[a, c, d]', '[a, d]'],
  ['featuresCol: [features, a]', '- LogisticRegression', '- LogisticRegression: { featuresCol: a }'],
])('the second variant of %s is the pipeline with that written out', (lines, from, to) => {
  const variants = variantsOf(JSON.parse(JSON.stringify(parse(withGrid(lines)))));
  const { stages, learner } = parse(`label: y\n${STAGES.replace(from, to)}`);
  expect(variants).toHaveLength(2);
  expect([variants[1].pipeline.stages, variants[1].pipeline.learner]).toEqual([stages, learner]);
});

test('a stage may leave a parameter that it needs to the grid', () => {
  const pipeline = parse(`${FORMULA}tune: { grid: { formula: [y ~ a, y ~ .] } }`);
  expect(pipeline.label).toBe('y');
  expect(variantsOf(pipeline).map(({ values }) => values)).toEqual([
    { formula: 'y ~ a' },
    { formula: 'y ~ .' },
  ]);
});

const FIFTEEN = JSON.stringify(Array.from({ length: 15 }, (_, i) => i + 1));

test.each([
  ['numFeatures: [8]', 'Say which: HashingTF-1.numFeatures or HashingTF-2.numFeatures'],
  ['HashingTF.numFeatures: [8]', 'Say which: HashingTF-1.numFeatures or HashingTF-2.numFeatures'],
  ['handleInvalid: [keep]', 'Say which: Bucketizer.handleInvalid or VectorAssembler.handleInvalid'],
  ['HashingTF-3.binary: [true]', 'no stage "HashingTF-3". Did you mean "HashingTF-1.binary" or'],
  ['lr.regParam: [1]', 'Did you mean "LogisticRegression.regParam"?'],
  ['Bucketizer:\n      split: [[0, 1, 2]]', 'Did you mean "Bucketizer.splits"?'],
  ['minDF: [2]', 'a parameter of CountVectorizer, which stages does not list'],
  ['epsilon: [2]', 'make LinearRegression the learner'],
  ['Banana: {}', 'unknown key "Banana"'],
  ['outputCol: [p, q]', 'only names an output'],
  ['probabilityCol: [p, q]', 'only names an output'],
  ['labelCol: [p, q]', 'different labels'],
  ['labels: [[p, q]]', 'follows the learner'],
  ['regParam: 1', 'expected a list'],
  ['regParam: []', 'at least one value'],
  ['HashingTF-1.numFeatures:\n      - 8\n      - 0', '>=1'],
  ['VectorAssembler.inputCols: [a, c]', 'list the lists to try'],
  ['splits: [[0, 2, 1]]', 'above the one before'],
  ['min: [0, 2]\n    max: [1, 3]', "MinMaxScaler can't take min: 2 and max: 1: max must be above min"],
  ['solver: [auto, gradient-descent]', "can't be tuned"],
  ['tol: [1]\n    LogisticRegression.tol: [2]', 'the same parameter'],
])('%j is refused at its line', (lines, message) => expectFault(withGrid(lines), message));

test.each([
  [withGrid('numFeatures: [8]', ''), 'write them out with `blobfit init`'],
  [withGrid('weightCol: [a, b]', 'stages: [LogisticRegression]\n'), 'write them out with `blobfit init`'],
  [`label: y\n${STAGES}tune: { grid: { regParam: ${FIFTEEN}, max: ${FIFTEEN} } }`, 'more than 200'],
  [`${FORMULA}tune: { grid: { formula: [y ~ a, z ~ a] } }`, '"z ~ a" would change the label'],
  [`label: y\n${FORMULA}tune: { grid: { formula: [y ~ ., z ~ .] } }`, '"z ~ ." would change the label'],
  [`${FORMULA}tune: { grid: { formula: [y ~ +] } }`, 'The formula needs a column'],
  ['label: y\ntune: { threshold: f1, grid: { threshold: [0.3] } }', 'tune.threshold chooses it too'],
  ['label: y\ntune: { folds: 3, numFolds: 3 }', "Spark's name for folds. Remove one"],
  ['label: y\ntune: { folds: 3, trainRatio: 0.5 }', 'takes the place of folds. Remove one'],
  ['label: y\ntune: { numFolds: 3, trainRatio: 0.5 }', 'takes the place of numFolds. Remove one'],
  ['label: y\ntune: { trainRatio: 1 }', '<1'],
  ['label: y\ntune: { metric: f1, metricName: f1 }', "Spark's name for metric. Remove one"],
  ['label: y\npromote: { min: { auc: 0.7, areaUnderROC: 0.8 } }', "Spark's name for auc. Remove one"],
])('%j is refused', expectFault);

test("Spark's names give what ours do", () => {
  expect(
    parse(
      'label: y\ntune: { numFolds: 3, metricName: areaUnderROC }\npromote: { min: { areaUnderROC: 0.8 } }',
    ),
  ).toEqual(parse('label: y\ntune: { folds: 3, metric: auc }\npromote: { min: { auc: 0.8 } }'));
});

test("Spark's other keys leave the automatic search on", () => {
  expect(parse(`label: y\n${STAGES}tune: { trainRatio: 0.8, seed: 1, parallelism: 4 }`).tune).toEqual({
    ...{ grid: 'auto', folds: 1, taskOptions: {} },
    ...{ trainRatio: 0.8, seed: 1, parallelism: 4 },
  });
});
