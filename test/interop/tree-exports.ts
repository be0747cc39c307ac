// Tree models to export, each with rows to score. Spark and onnxruntime run them in test/spark.
import { expect } from 'vitest';
import { fixtureFile } from '../support/files.ts';
import { importFolder } from './imports.ts';
import { trainCase } from './pipelines.ts';
import { linearPart, RANDOM_CASES, randomCase } from './random-trees.ts';
import { SCHEMA, STRANGE_ROWS } from './synthetic.ts';
import { SPARKS_SIX } from './tree-imports.ts';

const overColumns = (learner, more = []) => [
  {
    StringIndexer: { inputCols: ['city', 'shop'], outputCols: ['cityIndex', 'shopIndex'], maxCategories: 20 },
  },
  { VectorAssembler: { inputCols: ['x', 'count', 'flag'], outputCol: 'numbers' } },
  { StandardScaler: { inputCol: 'numbers', outputCol: 'scaled', withMean: true } },
  {
    VectorAssembler: {
      inputCols: ['scaled', 'cityIndex', 'shopIndex', ...more],
      outputCol: 'features',
      handleInvalid: 'keep',
    },
  },
  learner,
];

/** Each with the learner that it gives. */
const PIPELINES = {
  'trained-forest': [
    'RandomForestClassifier',
    {
      label: 'grade',
      stages: overColumns({ RandomForestClassifier: { maxDepth: 8, thresholds: [0.3, 0, 0.4] } }),
    },
  ],
  'trained-with-nulls': [
    'BoostedTreesClassifier',
    {
      label: 'answer',
      positive: 'no',
      stages: overColumns({ BoostedTreesClassifier: { numIterations: 20, threshold: 0.4 } }, [
        'gappy',
        'holes',
      ]),
    },
  ],
  automatic: [
    'BlendClassifier',
    { label: '(x > 0.5) = (count % 10 > 4)', features: ['x', 'count', 'gappy', 'city'] },
  ],
};

async function trainedCase(name, root) {
  const [type, pipeline] = PIPELINES[name];
  const { predictor, rows } = await trainCase(root, name, { pipeline });
  expect(predictor.model.learner.type).toBe(type);
  return { predictor, schema: SCHEMA, rows };
}

async function importedCase(name) {
  const { predictor } = await importFolder(fixtureFile(`spark-4-trees/${name}`));
  return { predictor, schema: SCHEMA, rows: STRANGE_ROWS };
}

const casesOf = (named, make) =>
  Object.fromEntries(Object.keys(named).map((name) => [name, (folder) => make(name, folder)]));

/** Each is made in a scratch folder. The rows of the imported and trained ones have categories that training never saw. */
export const TREE_EXPORTS = {
  ...casesOf(SPARKS_SIX, importedCase),
  ...casesOf(PIPELINES, trainedCase),
  ...RANDOM_CASES,
  'blend of 4,000 trees': () =>
    randomCase('BlendClassifier', { classes: 2, trees: 4000, splits: 30, own: linearPart(1) }),
};
