// Tree models to export, each with rows to score. Spark and onnxruntime run them in test/spark.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { Predictor } from '../../shared/model/predictor.ts';
import { train } from '../pipeline/auto/train.ts';
import { fixtureFile } from '../support/files.ts';
import { importFolder } from './imports.ts';
import { linearPart, RANDOM_CASES, randomCase } from './random-trees.ts';
import { SCHEMA, STRANGE_ROWS, TRAINING_ROWS } from './synthetic.ts';
import { TREE_IMPORTS } from './tree-imports.ts';

const overColumns = (learner, handleInvalid) => [
  {
    StringIndexer: { inputCols: ['city', 'shop'], outputCols: ['cityIndex', 'shopIndex'], maxCategories: 20 },
  },
  {
    VectorAssembler: {
      inputCols: ['x', 'cityIndex', 'shopIndex', 'flag', handleInvalid ? 'gappy' : 'count'],
      outputCol: 'assembled',
      handleInvalid,
    },
  },
  { StandardScaler: { inputCol: 'assembled', outputCol: 'scaled' } },
  { VectorAssembler: { inputCols: ['scaled', 'cityIndex'], outputCol: 'features' } },
  learner,
];

/** Each with the learner that it gives. */
const PIPELINES = {
  'trained forest': [
    'RandomForestClassifier',
    {
      label: 'grade',
      stages: overColumns({ RandomForestClassifier: { maxDepth: 8, thresholds: [0.3, 0, 0.4] } }),
    },
  ],
  'trained with nulls': [
    'BoostedTreesClassifier',
    {
      label: 'answer',
      positive: 'no',
      stages: overColumns({ BoostedTreesClassifier: { numIterations: 20, threshold: 0.4 } }, 'keep'),
    },
  ],
  automatic: [
    'BlendClassifier',
    { label: '(x > 0.5) = (count % 10 > 4)', features: ['x', 'count', 'gappy', 'city'] },
  ],
};

async function trainedCase([type, pipeline], folder) {
  const data = join(folder, 'rows.json');
  writeFileSync(data, JSON.stringify(TRAINING_ROWS));
  const model = await train({ source: { types: SCHEMA }, split: 'none', ...pipeline }, { data });
  expect(model.learner.type).toBe(type);
  return { predictor: new Predictor(model), schema: SCHEMA, rows: STRANGE_ROWS };
}

async function importedCase(name) {
  const { predictor } = await importFolder(fixtureFile(`spark-4-trees/${name}`));
  return { predictor, schema: SCHEMA, rows: STRANGE_ROWS };
}

const casesOf = (named, make) =>
  Object.fromEntries(Object.keys(named).map((name) => [name, (folder) => make(name, folder)]));

/** Each is made in a scratch folder. The rows of the imported and trained ones have categories that training never saw. */
export const TREE_EXPORTS = {
  ...casesOf(TREE_IMPORTS, importedCase),
  ...casesOf(PIPELINES, (name, folder) => trainedCase(PIPELINES[name], folder)),
  ...RANDOM_CASES,
  'blend of 4,000 trees': () =>
    randomCase('BlendClassifier', { classes: 2, trees: 4000, splits: 30, own: linearPart(1) }),
};
