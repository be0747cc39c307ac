// Models over six numbers whose trees are random, each with rows to score.
import { Predictor } from '../../shared/model/predictor.ts';
import { randomEnsemble, randomRows } from '../ml/trees/random-ensembles.ts';
import { seededRandom } from '../support/synthetic.ts';

const COLUMNS = ['a', 'b', 'c', 'd', 'e', 'f'];

/** A model of `type` over six numbers. Its state is a random ensemble, as `adapted`, and the keys of `own`. */
export function randomCase(
  type,
  { classes, seed = 1, adapted = (ensemble) => ensemble, own, hasNulls, ...sizes },
) {
  const random = seededRandom(seed);
  const margins = classes > 2 ? classes : 1;
  const state = { ...adapted(randomEnsemble(random, { trees: 40, splits: 20, margins, ...sizes })), ...own };
  const model = {
    name: 'random',
    version: 1,
    createdAt: '2024-01-01T00:00:00Z',
    inputs: COLUMNS.map((name) => ({ name, type: 'double' })),
    derive: [],
    stages: [
      {
        type: 'VectorAssembler',
        params: { inputCols: COLUMNS, outputCol: 'features', handleInvalid: 'keep' },
      },
    ],
    learner: { type, state },
    afterStages: [],
    columns: {
      features: 'features',
      label: 'label',
      prediction: 'prediction',
      ...(classes && { probability: 'probability', rawPrediction: 'rawPrediction' }),
    },
    target: classes
      ? { task: 'classification', classes: ['p', 'q', 'r', 's'].slice(0, classes), positive: 1 }
      : { task: 'regression' },
  };
  const cell = (value) => (Number.isNaN(value) ? (hasNulls ? null : -1) : value);
  const rows = randomRows(random, 200).map((values) =>
    Object.fromEntries(COLUMNS.map((name, at) => [name, cell(values[at])])),
  );
  return {
    predictor: new Predictor(model),
    schema: Object.fromEntries(COLUMNS.map((name) => [name, 'double'])),
    rows,
  };
}

/** What Spark's own ensembles can hold. */
const withoutExtras = ({ trees, intercepts, ...ensemble }) => ({
  ...ensemble,
  intercepts: intercepts.map(() => 0),
  trees: trees.map(({ missingLeft, ...tree }) => tree),
});

export const linearPart = (margins) => ({
  features: [0, 2, 5],
  coefficients: Array.from({ length: margins }, (_, margin) => [0.5 - margin, 0, 0.25 * margin - 0.1]),
});

export const RANDOM_CASES = {
  'random GBT': () => randomCase('GBTRegressor', { adapted: withoutExtras }),
  'random GBT with thresholds': () =>
    randomCase('GBTClassifier', {
      classes: 2,
      adapted: withoutExtras,
      own: { thresholds: [0.2, 0.6] },
    }),
  'boosted, two classes': () =>
    randomCase('BoostedTreesClassifier', { classes: 2, hasNulls: true, own: { threshold: 0.3 } }),
  'boosted, four classes': () =>
    randomCase('BoostedTreesClassifier', {
      classes: 4,
      hasNulls: true,
      seed: 2,
      own: { thresholds: [0.1, 0.4, 0.3, 0.2] },
    }),
  'boosted, Poisson': () =>
    randomCase('BoostedTreesRegressor', { hasNulls: true, seed: 3, own: { objective: 'poisson' } }),
  'boosted, no trees': () =>
    randomCase('BoostedTreesRegressor', { hasNulls: true, trees: 0, own: { objective: 'quantile' } }),
  'blend, three classes': () => randomCase('BlendClassifier', { classes: 3, seed: 4, own: linearPart(3) }),
  'blend, a quantity': () => randomCase('BlendRegressor', { seed: 5, own: linearPart(1) }),
};
