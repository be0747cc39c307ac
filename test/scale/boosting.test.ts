// Boosting in rounds with a smaller sample than it ever takes of such rows, against the fit in memory.
import { expect, test } from 'vitest';
import { boost, LOSSES, meanLoss, syntheticExamples } from '../ml/trees/rounds/support.ts';

const ROWS = 400_000;
const SIZE = { numIterations: 40, numLeaves: 15, learningRate: 0.15 };

test.each([
  ['BoostedTreesClassifier', 'binary', 'log', { ...SIZE, earlyStoppingRound: 5, baggingFraction: 0.8 }],
  ['BoostedTreesClassifier', 'classes', 'log', { ...SIZE, numIterations: 20 }],
  ['BoostedTreesRegressor', 'quantity', 'squared', SIZE],
  ['BoostedTreesRegressor', 'quantity', 'absolute', { ...SIZE, objective: 'absolute' }],
  ['BoostedTreesRegressor', 'quantity', 'quantile', { ...SIZE, objective: 'quantile' }],
  ['BoostedTreesRegressor', 'count', 'poisson', { ...SIZE, objective: 'poisson' }],
  ['GBTClassifier', 'binary', 'log', {}],
])('%s on %s: its %s loss on new rows is within 1 in 200', async (type, kind, loss, params) => {
  const gaps = !type.startsWith('GBT');
  const [examples, asked] = [
    syntheticExamples(kind, ROWS, { gaps }),
    syntheticExamples(kind, 50_000, { gaps, seed: 2 }),
  ];
  const inMemory = await boost(type, params, examples, { shards: 4 });
  const inRounds = await boost(type, params, examples, { shards: 4, sampleRows: 150_000 });
  expect(inRounds.details.sampling.rows).toBeLessThan(ROWS / 2);
  expect([inMemory.rounds, inRounds.rounds]).toEqual([0, expect.toSatisfy((rounds) => rounds <= 7)]);
  expect(meanLoss(LOSSES[loss], inRounds, asked) / meanLoss(LOSSES[loss], inMemory, asked)).toBeLessThan(
    1.005,
  );
});
