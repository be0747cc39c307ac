// Spark's six tree learners: their parameters, their refusals, and tuning.
import { describe, expect, test } from 'vitest';
import { LEARNERS } from '../../shared/learners/registry.ts';
import { train as trainOn } from '../ml/trees/cart/support.ts';
import { syntheticSet } from '../ml/trees/cart/synthetic.ts';
import { answersOf, expectClose, train } from './common.ts';
import { taskRows } from './task-data.ts';

const [two, three, real] = ['two', 'three', 'real'].map((label) => syntheticSet(`mixed ${label} 400`));
const KINDS = [
  ['DecisionTree', {}],
  ['RandomForest', { numTrees: [6, 2] }],
  ['GBT', { maxIter: [4, 1] }],
];
const SIX = KINDS.flatMap(([kind, grid]) => [
  [`${kind}Classifier`, two, grid],
  [`${kind}Regressor`, real, grid],
]);

describe('tuning', () => {
  test.each(SIX)('%s is fitted with the best of a grid', async (type, data, sizes) => {
    const given = { minInstancesPerNode: 30 };
    const tuned = await trainOn(type, data, given, {
      tune: { folds: 2, grid: { maxDepth: [0, 2], ...sizes } },
    });
    const { candidates, best } = tuned.tuning;
    expect(candidates).toHaveLength(type.startsWith('Decision') ? 2 : 4);
    expect(candidates[best].params.maxDepth).toBe(2);
    expect(tuned.state).toEqual((await trainOn(type, data, { ...given, ...candidates[best].params })).state);
  });

  test.each([
    ['RandomForestRegressor', 'numTrees'],
    ['GBTRegressor', 'maxIter'],
  ])('a candidate of %s scores the same whether or not it goes on from a smaller one', async (type, size) => {
    const scoresOf = async (sizes) =>
      (await trainOn(type, real, {}, { tune: { folds: 2, grid: { [size]: sizes } } })).tuning.candidates.at(
        -1,
      );
    expect(await scoresOf([2, 5])).toEqual(await scoresOf([5]));
  });

  test('grid: auto tries depths', async () => {
    const { tuning } = await trainOn('DecisionTreeClassifier', two, {}, { tune: { folds: 2, grid: 'auto' } });
    expect(new Set(tuning.candidates.map(({ params }) => params.maxDepth)).size).toBeGreaterThan(2);
  });

  test.each([0, 1])('a tuned threshold decides for the positive class %i', async (positive) => {
    const tune = { folds: 2, threshold: { cost: { falsePositive: 1, falseNegative: 5 } } };
    const { params, score } = await trainOn(
      'GBTClassifier',
      two,
      { maxIter: 3, maxDepth: 2 },
      { tune, positive },
    );
    const { prediction, probability } = score(two.asked);
    expect(params.threshold).toBeLessThan(0.5);
    for (const [row, predicted] of prediction.entries())
      expect(predicted === positive).toBe(probability[2 * row + positive] > params.threshold);
  });
});

describe('refusals', () => {
  const rows = taskRows('classification', 120).map((row, at) => ({ ...row, town: `t${at % 40}` }));
  const run = (learner, ...between) =>
    train(
      {
        split: 'none',
        label: 'y',
        stages: [
          { StringIndexer: { inputCol: 'town', outputCol: 'index' } },
          ...between,
          {
            VectorAssembler: {
              inputCols: ['a', between.length > 0 ? 'hot' : 'index'],
              outputCol: 'features',
            },
          },
          learner,
        ],
      },
      rows,
    );

  test('more categories than bins are refused, and both remedies work', async () => {
    await expect(run({ DecisionTreeClassifier: {} })).rejects.toThrow(
      'A feature has 40 categories, but maxBins is 32, and each needs a bin. Raise maxBins to 40 or more, or put that feature through OneHotEncoder.',
    );
    const oneHot = { OneHotEncoder: { inputCol: 'index', outputCol: 'hot' } };
    const models = [
      await run({ DecisionTreeClassifier: { maxBins: 40 } }),
      await run({ DecisionTreeClassifier: {} }, oneHot),
    ];
    for (const model of models) expect(answersOf(model, rows)).toHaveLength(rows.length);
  });

  test.each([
    [{ GBTClassifier: { leafCol: 'leaves' } }, 'Remove leafCol'],
    [{ DecisionTreeRegressor: { varianceCol: 'spread' } }, 'Remove varianceCol'],
    [{ GBTClassifier: { validationIndicatorCol: 'held' } }, 'trainRatio: 0.8'],
    [{ RandomForestClassifier: { featureSubsetStrategy: 1 } }, 'write "1" in quotes'],
    [{ RandomForestClassifier: { featureSubsetStrategy: 'half' } }, 'expected auto, all, onethird'],
    [{ RandomForestClassifier: { featureSubsetStrategy: 2.5 } }, 'expected auto, all, onethird'],
    [{ DecisionTreeClassifier: { maxDepth: 31 } }, 'maxDepth'],
    [{ DecisionTreeClassifier: { thresholds: [0, 0] } }, 'At most one of the thresholds may be 0'],
  ])('%j', (learner, message) => expect(run(learner)).rejects.toThrow(message));

  test("Spark's performance settings, and its empty leafCol, change nothing", async () => {
    const idle = {
      cacheNodeIds: true,
      checkpointInterval: -1,
      maxMemoryInMB: 1,
      leafCol: '',
      validationTol: 0.1,
    };
    const [plain, set] = [{}, idle].map((more) =>
      run({ GBTClassifier: { maxBins: 40, maxIter: 2, ...more } }),
    );
    expect((await set).learner).toEqual((await plain).learner);
  });

  test.each([
    ['GBTClassifier', three, {}, 'Use BoostedTreesClassifier or RandomForestClassifier'],
    ['RandomForestClassifier', three, { threshold: 0.4 }, 'threshold needs two classes'],
    ['DecisionTreeClassifier', three, { thresholds: [1, 2] }, 'thresholds has 2 values, but the label has 3'],
    [
      'GBTRegressor',
      { ...real, rows: real.rows.map((row) => ({ ...row, weight: 0 })) },
      {},
      'weight above 0',
    ],
  ])('%s, case %#', (type, data, params, message) =>
    expect(trainOn(type, data, params)).rejects.toThrow(message),
  );

  test('a grid is checked by its own maxBins', async () => {
    const tuned = (maxBins) =>
      trainOn('DecisionTreeClassifier', two, { maxBins: 4 }, { tune: { folds: 2, grid: { maxBins } } });
    await expect(tuned([8, 16])).rejects.toThrow('has 12 categories, but maxBins is 8');
    expect((await tuned([12, 16])).params.maxBins).toBeGreaterThan(4);
  });
});

test('classWeight: balanced gives each class the same weight', async () => {
  const { state } = await trainOn('DecisionTreeClassifier', three, { classWeight: 'balanced', maxDepth: 0 });
  expectClose(state.trees[0].leaves, Array(3).fill(400 / 3), 1e-9);
});

test.each([
  ['RandomForestRegressor', { numTrees: 2 }],
  ['DecisionTreeRegressor', {}],
])('%s gives labels far from 0 the splits that it gives them near it', async (type, params) => {
  const whole = syntheticSet('mixed whole 400');
  const far = { ...whole, rows: whole.rows.map((row) => ({ ...row, label: row.label + 1e12 })) };
  const testsOf = async (data) =>
    (await trainOn(type, data, { ...params, maxDepth: 3 })).state.trees.map(({ tests }) => tests);
  expect(await testsOf(far)).toEqual(await testsOf(whole));
});

test.each(SIX)(
  '%s fits a whole model to few rows, constant features, and many rows of weight 0',
  async (type, data) => {
    const { rows } = data;
    const sets = [
      [rows[0], rows.find(({ label }) => label !== rows[0].label)],
      rows.slice(0, 20).map((row) => ({ ...row, values: row.values.map(() => 0) })),
      rows.map((row, at) => ({ ...row, weight: at % 3 ? 0 : 0.1 + at / 77 })),
    ];
    const few = type.startsWith('Decision') ? {} : { [type.startsWith('GBT') ? 'maxIter' : 'numTrees']: 3 };
    for (const own of sets) {
      const { state, score, objective } = await trainOn(
        type,
        { ...data, rows: own },
        { ...few, maxDepth: 15 },
      );
      expect(LEARNERS[type].isWhole(state, data.classes ?? 1)).toBe(true);
      expect([objective, ...score(data.asked).rawPrediction].every(Number.isFinite)).toBe(true);
    }
  },
);
