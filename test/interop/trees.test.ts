// Spark and onnxruntime run the exports in test/spark. Here are the folders that Spark saved, and damaged ones.
import { describe, expect, test } from 'vitest';
import { DOUBLE, vectorField } from '../../shared/data/formats/spark-ml/write-data.ts';
import { storeVector } from '../../shared/data/table/stored-vector.ts';
import { exportToSpark } from '../../shared/interop/export/export-model.ts';
import { GBT_REGRESSION } from '../../shared/learners/common/tree-interop/spark-trees.ts';
import { treesToSpark } from '../../shared/learners/common/tree-interop/to-spark.ts';
import { expectClose } from '../learners/common.ts';
import { fixtureFile } from '../support/files.ts';
import { recorded } from '../support/recorded.ts';
import { importFolder } from './imports.ts';
import { RANDOM_CASES } from './random-trees.ts';
import { assembler, feature, savedFolder, select, summing, writeFiles } from './saved-folders.ts';
import { TRAINING_ROWS } from './synthetic.ts';
import { expectSameAnswers, indexedAnswers, TREE_IMPORTS, TREE_ROWS } from './tree-imports.ts';

const imported = async (name, spark = 'spark-4') =>
  (await importFolder(fixtureFile(`${spark}-trees/${name}`))).predictor;

describe.each(['spark-2', 'spark-4'])('what %s saved', (spark) => {
  test.each(Object.entries(TREE_IMPORTS))('%s gives its scores', async (name, type) => {
    const predictor = await imported(name, spark);
    expect(predictor.model.learner.type).toBe(type);
    expectSameAnswers(predictor, TREE_ROWS, recorded(`import-${spark}-trees`).saved[name]);
  });
});

test("an imported tree's explanations start from the mean of its training rows", async () => {
  const [{ explanation }] = (await imported('tree-regressor')).predict([TREE_ROWS[0]], {
    explain: true,
  }).predictions;
  const mean = TRAINING_ROWS.reduce((total, { huge }) => total + huge, 0) / TRAINING_ROWS.length;
  expectClose(explanation.intercept, mean, 1e-9);
});

test.each(Object.keys(RANDOM_CASES))('%s keeps its answers through an export and an import', async (name) => {
  const { predictor, rows } = RANDOM_CASES[name]();
  const returned = await importFolder(
    writeFiles((await exportToSpark(predictor.model)).files),
    predictor.model.inputs,
  );
  expect(returned.predictor.model.learner.type).toBe(predictor.model.learner.type);
  expectSameAnswers(returned.predictor, rows, { rows: indexedAnswers(predictor, rows) });
});

/** 1 where a ≤ 0, else 2 where b is category 1, else 3. Its nodes are a split, a leaf, a split and two leaves. */
function boosted(params = {}) {
  const tree = {
    features: [0, 1],
    tests: [0, [1]],
    left: [~0, ~1],
    right: [1, ~2],
    leaves: [1, 2, 3],
    covers: [1, 1, 1],
  };
  return treesToSpark(
    { numFeatures: 2, arities: { 1: 3 }, intercepts: [0], trees: [tree] },
    GBT_REGRESSION,
    params,
  );
}

function importAltered(alter) {
  const stage = boosted();
  const { data, treesMetadata } = stage.tables;
  alter({ stage, rows: data.rows, nodes: data.rows.map(([, node]) => node), trees: treesMetadata.rows });
  return importFolder(savedFolder([assembler('a', 'b'), stage]));
}

test('nodes may come in any order, and a threshold may be infinite', async () => {
  const rows = [
    { a: 0, b: 0 },
    { a: 1, b: 1 },
    { a: 1e300, b: 2 },
  ];
  const predictions = async (alter) =>
    (await importAltered(alter)).predictor.predict(rows).predictions.map(({ prediction }) => prediction);
  expect(await predictions(({ rows }) => rows.reverse())).toEqual([1, 2, 3]);
  expect(await predictions(({ nodes }) => nodes[0].split.leftCategoriesOrThreshold.fill(Infinity))).toEqual([
    1, 1, 1,
  ]);
});

test.each([
  [
    'node 2 leads to node 0, which is already in the tree',
    ({ nodes }) => Object.assign(nodes[2], { leftChild: 0 }),
  ],
  [
    'node 2 leads to node 2, which is already in the tree',
    ({ nodes }) => Object.assign(nodes[2], { rightChild: 2 }),
  ],
  ['no split leads to node 3', ({ nodes }) => Object.assign(nodes[2], { leftChild: -1 })],
  ['node 2 leads to a node 4 that is missing', ({ rows }) => rows.pop()],
  ['node 0 is missing', ({ rows }) => rows.shift()],
  ['node 4 is repeated', ({ rows }) => rows.push(rows[4])],
  ['node 0 splits on feature 2, of 2', ({ nodes }) => Object.assign(nodes[0].split, { featureIndex: 2 })],
  ['node 0 has no threshold', ({ nodes }) => nodes[0].split.leftCategoriesOrThreshold.pop()],
  [
    'the categories of node 2 are not those of feature 1',
    ({ nodes }) => nodes[2].split.leftCategoriesOrThreshold.push(3),
  ],
  ['node 1 lacks some of its impurityStats', ({ nodes }) => nodes[1].impurityStats.pop()],
  [
    'prediction is not as Spark writes it',
    ({ nodes }) => Object.assign(nodes[1], { prediction: Number.NaN }),
  ],
  ['does not list as many trees', ({ stage }) => Object.assign(stage.metadata, { numTrees: 2 })],
  ['a tree 1 that is not listed', ({ rows }) => rows.push([1, rows[1][1]])],
  ['it has no treesMetadata', ({ stage }) => delete stage.tables.treesMetadata],
])('a damaged model is refused: %s', async (reason, alter) => {
  await expect(importAltered(alter)).rejects.toThrow(new RegExp(`is damaged: .*${reason}`));
});

test('trees that have not been fitted are named as such', async () => {
  const unfitted = { className: 'classification.RandomForestClassifier', params: {} };
  await expect(importFolder(savedFolder([assembler('a'), unfitted]))).rejects.toThrow('has not been fitted');
});

describe('a model with a learner in the middle', () => {
  const first = (params) => boosted({ featuresCol: 'features', predictionCol: 'p', ...params });
  const joining = (...inputCols) => feature('VectorAssembler', { inputCols, outputCol: 'joined' });
  const last = (size) => ({ ...summing(size), params: { featuresCol: 'joined' } });
  const regression = (params) => ({
    className: 'regression.GeneralizedLinearRegressionModel',
    params: { featuresCol: 'joined', ...params },
    data: [['intercept', DOUBLE, 0], vectorField('coefficients', storeVector(1, [2]))],
  });
  const importAfterFeatures = (stages) => importFolder(savedFolder([assembler('a', 'b'), ...stages]));
  const answer = async (stages) =>
    (await importAfterFeatures(stages)).predictor.predict([{ a: 5, b: 1 }]).predictions[0];

  test('is imported where it is a stack', async () => {
    expect((await answer([first(), joining('p'), last(1)])).rawPrediction).toEqual([-2, 2]);
    expect((await answer([first(), joining('features', 'p'), last(3)])).rawPrediction).toEqual([-8, 8]);
    expect((await answer([first(), joining('p'), regression({ family: 'poisson' })])).prediction).toBe(
      Math.exp(4),
    );
  });

  test.each([
    ['another column is assembled', [first(), joining('p', 'a'), last(2)]],
    ['the features come last', [first(), joining('p', 'features'), last(3)]],
    ['the leaves are assembled', [first({ leafCol: 'leaves' }), joining('leaves'), last(1)]],
    [
      'the last reads something else',
      [first(), joining('p'), { ...summing(2), params: { featuresCol: 'features' } }],
    ],
    ['the last has another size', [first(), joining('p'), last(2)]],
    [
      'the trees read two columns',
      [first(), first({ featuresCol: 'other', predictionCol: 'q' }), joining('p', 'q'), last(2)],
    ],
    ['a stage changes the prediction', [first(), select('p * 2 AS q'), joining('q'), last(1)]],
    [
      'the first is a forest',
      [{ ...first(), className: 'regression.RandomForestRegressionModel' }, joining('p'), last(1)],
    ],
    ['the last has trees too', [first(), joining('p'), first({ featuresCol: 'joined', predictionCol: 'q' })]],
    ['the last has another link', [first(), joining('p'), regression({ family: 'poisson', link: 'sqrt' })]],
    ['the last has an offset', [first(), joining('p'), regression({ offsetCol: 'a' })]],
    ['nothing joins them', [first(), last(2)]],
  ])('is refused where %s', async (_, stages) => {
    await expect(importAfterFeatures(stages)).rejects.toThrow(
      /comes after the learner.*Save a model with one/,
    );
  });
});
