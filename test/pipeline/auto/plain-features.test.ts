// The automatic stages of a tree learner that is listed alone.
import { expect, test } from 'vitest';
import { train } from '../../learners/common.ts';
import { churnRows } from '../../support/synthetic.ts';

const rows = churnRows(400).map((row, at) => ({
  ...row,
  noise: Math.exp(row.noise / 10),
  shop: `shop${at % 40}`,
}));

test.for([
  [{ BoostedTreesClassifier: { numIterations: 2 } }, 40],
  [{ DecisionTreeClassifier: {} }, 32],
  [{ RandomForestClassifier: { numTrees: 2, maxBins: 10 } }, 10],
])(
  '%j gets each number once, and categories as indices of no more levels than it takes',
  async ([learner, shops]) => {
    const model = await train({ label: 'churned', stages: [learner] }, rows);
    expect(new Set(model.stages.map(({ type }) => type))).toEqual(
      new Set(['SQLTransformer', 'StringIndexer', 'VectorAssembler']),
    );
    expect(model.learner.state).toMatchObject({ numFeatures: 5, arities: { 3: 3, 4: shops } });
    expect(model.summary.warnings.map(({ code }) => code)).not.toContain('unseen-categories');
  },
);
