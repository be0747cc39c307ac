import { expect, test } from 'vitest';
import { train } from '../ml/trees/cart/support.ts';
import { syntheticSet } from '../ml/trees/cart/synthetic.ts';
import { expectClose } from './common.ts';

const FEW_TREES = { numTrees: 3, maxDepth: 4 };

test.each([
  ['DecisionTreeRegressor', 'mixed real 10500 real', { maxDepth: 7, minInstancesPerNode: 3 }],
  ['DecisionTreeClassifier', 'mixed three 10500 real', { maxDepth: 6, impurity: 'entropy' }],
  ['RandomForestClassifier', 'words six 600 real', { ...FEW_TREES, classWeight: 'balanced' }],
  ['RandomForestRegressor', 'mixed real 900', { ...FEW_TREES, bootstrap: false, subsamplingRate: 0.5 }],
  ['RandomForestRegressor', 'fine real 2000', { ...FEW_TREES, maxBins: 400, featureSubsetStrategy: 'all' }],
])(
  '%s on %s takes a round a level, and has the very trees that it has in memory',
  async (type, name, params) => {
    const data = syntheticSet(name);
    const whole = await train(type, data, params, { shards: 1 });
    const inRounds = await train(type, data, params, { shards: 3, memoryBytes: 15_000 });
    expect([whole.rounds, inRounds.rounds]).toEqual([0, 1 + params.maxDepth]);
    expect(inRounds.state).toEqual(whole.state);
    expectClose(inRounds.objective, whole.objective, 1e-9);
  },
);

test('a level whose sums outgrow their share of memory takes several rounds', async () => {
  const data = syntheticSet('fine six 600');
  const params = { numTrees: 5, maxDepth: 4, maxBins: 600, featureSubsetStrategy: 'all' };
  const inRounds = await train('RandomForestClassifier', data, params, { memoryBytes: 15_000 });
  expect(inRounds.rounds).toBeGreaterThan(5);
  expect(inRounds.state).toEqual((await train('RandomForestClassifier', data, params)).state);
});
