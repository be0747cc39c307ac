import { expect, test } from 'vitest';
import { heldOutTest } from '../../../../shared/learners/boosted-trees/model.ts';
import { LEARNERS } from '../../../../shared/learners/registry.ts';
import { ensembleScorer } from '../../../../shared/ml/trees/score.ts';
import { boost, LOSSES, meanLoss, syntheticExamples } from './support.ts';

const [CLASSIFIER, REGRESSOR] = ['BoostedTreesClassifier', 'BoostedTreesRegressor'];
/** Three batches. */
const SHORT = { numIterations: 12, learningRate: 0.5, numLeaves: 6 };

test.each([
  [CLASSIFIER, 'binary', SHORT, LOSSES.log],
  [CLASSIFIER, 'classes', SHORT, LOSSES.log],
  [REGRESSOR, 'quantity', { ...SHORT, objective: 'absolute' }, LOSSES.absolute],
  [
    'GBTRegressor',
    'quantity',
    { maxIter: 5, stepSize: 0.4, maxDepth: 2, lossType: 'absolute' },
    LOSSES.absolute,
  ],
])(
  '%s on %s keeps track of every row, for any shards and where steps run twice',
  async (type, kind, params, loss) => {
    const examples = syntheticExamples(kind, 2000, { gaps: !type.startsWith('GBT'), isWeighted: true });
    const fitted = await boost(type, params, examples, { sampleRows: 500 });
    expect(fitted.details.sampling.batches).toBeGreaterThan(2);
    expect(fitted.details.sampling.rows).toSatisfy((rows) => rows > 400 && rows < 600);
    expect(fitted.objective).toBeCloseTo(meanLoss(loss, fitted, examples), 10);
    expect(fitted.objectiveHistory).toHaveLength(fitted.iterations + 1);
    const again = await boost(type, params, examples, { sampleRows: 500, shards: 3, attempts: 2 });
    expect(again.state).toEqual(fitted.state);
  },
);

test('a leaf has the value and the cover of all its rows, and not of the sample', async () => {
  const examples = syntheticExamples('quantity', 3000, { gaps: true, isWeighted: true });
  const { state } = await boost(REGRESSOR, { numIterations: 1, numLeaves: 12 }, examples, {
    sampleRows: 400,
  });
  const [tree] = state.trees;
  const numbered = { ...state, intercepts: [0], trees: [{ ...tree, leaves: [...tree.leaves.keys()] }] };
  const [covers, sums] = [tree.leaves.map(() => 0), tree.leaves.map(() => 0)];
  for (const [row, leaf] of ensembleScorer(numbered)(examples.features).entries()) {
    covers[leaf] += examples.weights[row];
    sums[leaf] += examples.weights[row] * (examples.labels[row] - state.intercepts[0]);
  }
  expect(tree.covers).toEqual(covers);
  expect(tree.leaves).toEqual(sums.map((sum, leaf) => expect.closeTo((0.1 * sum) / covers[leaf], 7)));
});

test.each([
  [REGRESSOR, 'quantity', 1000, { ...SHORT, objective: 'quantile' }],
  [REGRESSOR, 'count', 1000, { ...SHORT, objective: 'poisson', lambdaL1: 1, lambdaL2: 3 }],
  // With fewer rows, the fit in memory follows Spark's rounding, which decides ties.
  ['GBTClassifier', 'binary', 10_001, { maxIter: 4, stepSize: 0.5, maxDepth: 3 }],
])('%s on %s is the fit in memory where the sample has every row', async (type, kind, rows, params) => {
  const examples = syntheticExamples(kind, rows);
  const [inMemory, inRounds] = [
    await boost(type, params, examples),
    await boost(type, params, examples, { inRounds: true }),
  ];
  expect([inMemory.rounds, inRounds.details.sampling.rows]).toEqual([0, rows]);
  expect(inRounds.objectiveHistory).toEqual(inMemory.objectiveHistory.map((loss) => expect.closeTo(loss, 6)));
});

test('early stopping keeps the best iteration, and the report says how the trees were grown', async () => {
  const examples = syntheticExamples('binary', 2000);
  const params = { numIterations: 200, learningRate: 0.4, earlyStoppingRound: 4, validationFraction: 0.3 };
  const fitted = await boost(CLASSIFIER, params, examples, { sampleRows: 700 });
  const isHeldOut = heldOutTest(fitted.params);
  const only = (side) => ({
    ...examples,
    weights: Float64Array.from(examples.draws, (draw) => isHeldOut(draw) === side),
  });
  const { heldOut } = fitted.details;
  expect(heldOut.iterations).toSatisfy((tried) => tried >= fitted.iterations + 4 && tried < 50);
  expect(fitted.state.trees).toHaveLength(fitted.iterations);
  expect(heldOut.rows).toBe(examples.draws.filter(isHeldOut).length);
  expect(heldOut.loss).toBeCloseTo(meanLoss(LOSSES.log, fitted, only(true)), 10);
  expect(fitted.objective).toBeCloseTo(meanLoss(LOSSES.log, fitted, only(false)), 10);
  const { fit } = (await LEARNERS[CLASSIFIER].training()).describe(fitted);
  expect(fit.Sampling).toMatch(/in \d+ batches\. A batch had a new sample of about \d+ rows/);
});

test('where nothing can be split, or nothing is asked, the model is its intercept', async () => {
  const examples = syntheticExamples('quantity', 300);
  const mean = examples.labels.reduce((total, label) => total + label) / 300;
  for (const params of [{ minGainToSplit: 1e9 }, { numIterations: 0 }]) {
    const { state, rounds } = await boost(REGRESSOR, params, examples, { inRounds: true });
    expect([state.trees, state.intercepts, rounds]).toEqual([[], [expect.closeTo(mean, 12)], 3]);
  }
});

test.each([
  ['no-weight', {}, () => 0],
  ['single-class', {}, (label) => label],
  ['too-few-rows', { earlyStoppingRound: 3, validationFraction: 1e-9 }, () => 1],
])('refuses %s as in memory', async (code, params, weightOf) => {
  const examples = syntheticExamples('binary', 300);
  const weighted = { ...examples, weights: Float64Array.from(examples.labels, weightOf) };
  await expect(boost(CLASSIFIER, params, weighted, { inRounds: true })).rejects.toMatchObject({ code });
});
