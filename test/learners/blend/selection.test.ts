// Blends of synthetic tables, through the whole training flow.
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { localJob } from '../../../local/runner/local-job.ts';
import { encodeModel } from '../../../shared/model/model.ts';
import { Predictor } from '../../../shared/model/predictor.ts';
import { printPipeline } from '../../../shared/pipeline/auto/print-pipeline.ts';
import { parsePipeline, withTask } from '../../../shared/pipeline/spec/parse-pipeline.ts';
import { renderReport } from '../../../shared/report/render.ts';
import { storeJob } from '../../../shared/train/job.ts';
import { designFeatures, TRAINING_OPERATIONS, trainModel } from '../../../shared/train/training-flow.ts';
import { runFlow, stepContext } from '../../support/flows.ts';
import { memoryStorage, putInputs, storedModel, trainInProcess } from '../../support/in-process.ts';
import { churnRows, seededRandom, toCsv } from '../../support/synthetic.ts';
import { answersOf, expectClose, train, writeRows } from '../common.ts';

const ONE_LINE = { label: 'y', tune: { folds: 3 } };

/** `signal` is ±1, and no sum of effects tells which. */
function checkered(count, label, seed = 1) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => {
    const [a, b] = [0, 1].map(() => Math.round(200 * random()) / 100);
    const kind = 'pqrs'[Math.floor(4 * random())];
    const signal = a > 0.7 === 'ps'.includes(kind) ? 1 : -1;
    return { a, b, kind, y: label(signal, random(), b) };
  });
}

/** Right nine times in ten, so that the least log loss is 0.325. */
const twoClasses = (signal, draw) => (signal > 0 === draw < 0.9 ? 'yes' : 'no');
/** The least RMSE is that of the uniform noise, 0.289. */
const quantity = (signal, draw, b) => Math.round(100 * (1000 + 2 * signal + b + draw)) / 100;

async function run(flow, pipeline, rows, sizing, onStep) {
  const context = stepContext(sizing);
  const { job, files } = await localJob(
    { path: 'model.yaml', text: JSON.stringify(pipeline) },
    { data: writeRows(rows) },
  );
  const refs = await storeJob(context.work, job, files);
  const result = await runFlow(flow(refs), Object.values(TRAINING_OPERATIONS).flat(), context, onStep);
  return context.work.get(result.design ?? result);
}

describe('where no line fits', () => {
  const rows = checkered(900, twoClasses);
  const asked = checkered(30, twoClasses, 2);
  const steps = [];
  let drafted;
  const draft = async () => {
    drafted ??= await run(trainModel, ONE_LINE, rows, undefined, (name) => steps.push(name));
    return drafted;
  };

  test('trees come near the least loss, each candidate and fold in a step of its own', async () => {
    const { learner, summary } = (await draft()).model;
    expect([learner.type, summary.learner, summary.warnings]).toEqual([
      'BlendClassifier',
      'BlendClassifier',
      [],
    ]);
    expect(summary.metrics.test.logLoss).toBeLessThan(0.42);
    const [linear, ...boosted] = summary.candidates;
    expect(linear).toMatchObject({
      name: 'Logistic regression',
      loss: expect.toSatisfy((loss) => loss > 0.6),
    });
    expect(Math.min(...boosted.map(({ loss }) => loss))).toBeCloseTo(summary.objective, 1);
    expect(summary.tuned).toEqual({ regParam: expect.any(Number) });
    expect(steps.filter((name) => name === 'learn.select.trial')).toHaveLength(3 * summary.candidates.length);
  });

  test('trees split each number once, in its own units, and a category by its index', async () => {
    const { numFeatures, arities, trees } = (await draft()).model.learner.state;
    expect(new Set(trees.flatMap(({ features }) => features))).toEqual(
      new Set([3, 2, 1].map((back) => numFeatures - back)),
    );
    expect(arities).toEqual({ [numFeatures - 1]: 4 });
    const onA = trees.flatMap(({ features, tests }) =>
      tests.filter((_, split) => features[split] === numFeatures - 3),
    );
    expect(onA.filter((threshold) => threshold <= 0 || threshold >= 2)).toEqual([]);
  });

  test('the report lists the candidates, and the columns that matter', async () => {
    const { model, report } = await draft();
    const page = await renderReport({ ...report, name: 'model' });
    for (const { name, weight } of model.summary.candidates)
      expect(page).toMatch(new RegExp(`${name}.*?${weight.toFixed(2)}`, 's'));
    expect(page).toMatch(/Their blend <mark>chosen/);
    expect(report.columns.map(({ column }) => column).at(-1)).toBe('b');
  });

  test('the stages that init prints train the same model', async () => {
    const { pipeline, automatic } = await run(designFeatures, ONE_LINE, rows);
    const printed = parse(printPipeline(pipeline, automatic));
    const model = await train({ ...printed, tune: { ...printed.tune, folds: 3 } }, rows);
    expect([model.stages, model.learner]).toEqual([
      (await draft()).model.stages,
      (await draft()).model.learner,
    ]);
  });

  test('a threshold is tuned on the blend, and speaks of the positive class', async () => {
    const cost = { falsePositive: 1, falseNegative: 50 };
    const model = await train({ ...ONE_LINE, positive: 'no', tune: { folds: 3, threshold: { cost } } }, rows);
    const { threshold } = model.summary.tuned;
    // The linear model's probabilities are all near one half.
    expect(threshold).toBeLessThan(0.2);
    expect(model.summary.metrics.test.recall).toBeGreaterThan(0.95);
    for (const { probability, prediction } of answersOf(model, asked))
      expect(prediction).toBe(probability[0] > threshold ? 'no' : 'yes');
  });

  test('rows without weight teach nothing, whatever the unit of the others', async () => {
    const lies = checkered(600, (signal, draw) => twoClasses(-signal, draw), 3);
    const weighted = [
      ...rows.slice(0, 600).map((row) => ({ ...row, w: 1e-6 })),
      ...lies.map((row) => ({ ...row, w: 0 })),
    ];
    const model = await train({ ...ONE_LINE, stages: [{ BlendClassifier: { weightCol: 'w' } }] }, weighted);
    const truth = checkered(30, (signal) => twoClasses(signal, 0), 2);
    const right = answersOf(model, truth).filter(({ prediction }, row) => prediction === truth[row].y);
    expect(right.length).toBeGreaterThan(27);
  });

  test('a class of one row neither fails the fit nor becomes impossible', async () => {
    const model = await train({ ...ONE_LINE, split: 'none' }, [
      ...rows.slice(0, 400),
      { a: 1, b: 1, kind: 'p', y: 'zero' },
    ]);
    expect(model.learner.type).toBe('BlendClassifier');
    expect(model.summary.objective).toBeLessThan(0.5);
    for (const { probability } of answersOf(model, asked))
      expect(probability[2]).toSatisfy((share) => share > 1e-6 && share < 0.2);
  });

  test('a quantity gets intervals that hold, and explanations that name each number once', async () => {
    const model = await train(ONE_LINE, checkered(900, quantity));
    expect([model.learner.type, model.summary.warnings]).toEqual(['BlendRegressor', []]);
    expect(model.summary.metrics.test.rmse).toBeLessThan(0.5);
    const fresh = checkered(1000, quantity, 2);
    const { predictions } = new Predictor(model).predict(fresh, { interval: 0.9 });
    const covered = predictions.filter(
      ({ interval: [low, high] }, row) => low <= fresh[row].y && fresh[row].y <= high,
    );
    expect(covered.length).toSatisfy((count) => count > 850 && count < 950);
    for (const { explanation, prediction } of answersOf(model, fresh.slice(0, 5), { explain: true })) {
      const { contributions, intercept, remainder } = explanation;
      expect(contributions.filter(({ feature }) => feature === 'b')).toHaveLength(1);
      expectClose(
        contributions.reduce((sum, { contribution }) => sum + contribution, intercept + remainder),
        prediction,
        1e-9,
      );
    }
  });

  test('beyond memory it chooses on a sample, and then grows one kind of trees on all rows', async () => {
    const { model, report } = await run(
      trainModel,
      { ...ONE_LINE, split: { train: 0.8 } },
      checkered(4000, quantity),
      { memoryBytes: 200_000, shardBytes: 20_000 },
    );
    const { rows: counts, candidates, metrics, rounds } = model.summary;
    expect(report.training.selection.note).toMatch(/a sample of the training rows.*grown again on all/);
    expect(candidates.slice(1).filter(({ weight }) => weight > 0)).toHaveLength(1);
    expect(rounds).toBeGreaterThan(0);
    // Each tree has a bag of four rows in five.
    const covered = model.learner.state.trees[0].covers.reduce((a, b) => a + b);
    expect(covered).toBeGreaterThan(0.7 * counts.train);
    expect(metrics.test.rmse).toBeLessThan(0.42);
  });
});

test('in the app, a blend succeeds a live linear version that it is clearly better than', async () => {
  const storage = memoryStorage();
  const runs = [];
  for (const pipeline of [{ ...ONE_LINE, stages: ['LogisticRegression'] }, ONE_LINE]) {
    await putInputs(storage, 'model', {
      pipeline: JSON.stringify(pipeline),
      files: { 'a.csv': toCsv(checkered(500, twoClasses)) },
    });
    runs.push(await trainInProcess(storage, 'model'));
  }
  expect(runs[1]).toMatchObject({
    version: 2,
    comparison: expect.stringMatching(/its AUC is 0\.[89].* 0\.[56]/),
  });
  expect((await storedModel(storage, 'model')).learner.type).toBe('BlendClassifier');
});

test.for([
  ['', 'BlendRegressor'],
  ['tune: { metric: mae, folds: 3 }', 'BlendRegressor'],
  ['tune: { grid: auto }', 'BlendRegressor'],
  ['tune: { grid: { regParam: [0.1, 1] } }', 'LinearRegression'],
  ['tune: none', 'LinearRegression'],
])('a quantity without stages and with %j gets %s', ([keys, type]) => {
  expect(
    withTask(parsePipeline({ path: 'p.yaml', text: `label: y\n${keys}` }), 'regression').learner.type,
  ).toBe(type);
});

describe('where a line is as good', () => {
  const alone = { label: 'churned', tune: { folds: 3 } };

  test('the model is the one that LogisticRegression gives alone, in format 1', async () => {
    const rows = churnRows(800);
    const blend = await train({ ...alone, stages: ['BlendClassifier'] }, rows);
    const linear = await train({ ...alone, stages: ['LogisticRegression'] }, rows);
    expect([blend.stages, blend.learner]).toEqual([linear.stages, linear.learner]);
    expect({ ...blend.summary, candidates: undefined }).toEqual(linear.summary);
    expect(blend.summary.candidates.map(({ weight }) => weight)).toEqual([1, 0, 0, 0]);
    expect(JSON.parse(Buffer.from(encodeModel(blend)))).toMatchObject({
      formatVersion: 1,
      classifier: { family: 'binomial' },
    });
  });

  test.for([
    ['a few rows', churnRows(60)],
    [
      'only text',
      churnRows(300).map(({ churned, ...row }) => ({ churned, note: Object.entries(row).flat().join(' ') })),
    ],
  ])('no trees are tried on %s', async ([, rows]) => {
    const { learner, summary } = await train({ ...alone, stages: ['BlendClassifier'] }, rows);
    expect([learner.type, summary.candidates]).toEqual(['LogisticRegression', undefined]);
  });
});

describe('with stages of its own', () => {
  const stages = (inputCols, more) => [
    { StringIndexer: { inputCol: 'kind', outputCol: 'index' } },
    { VectorAssembler: { inputCols: ['a', 'index'], outputCol: 'plain' } },
    { Bucketizer: { inputCol: 'b', outputCol: 'bin', splits: [-1, 1, 3] } },
    { VectorAssembler: { inputCols, outputCol: 'features' } },
    { BlendClassifier: { treeFeaturesCol: 'plain', ...more } },
  ];
  const rows = checkered(400, twoClasses);

  test('a grid over them tunes the linear model, and trees are tried on the winner', async () => {
    const grid = {
      splits: [
        [-1, 1, 3],
        [-1, 0.5, 3],
      ],
      regParam: [0.1, 1],
    };
    const { summary } = await train(
      { label: 'y', stages: stages(['bin', 'plain']), tune: { grid, folds: 2 } },
      rows,
    );
    expect([summary.learner, Object.keys(summary.tuned)]).toEqual([
      'BlendClassifier',
      ['splits', 'regParam'],
    ]);
  });

  test('says where treeFeaturesCol must stand, and which parameters are only for a linear model', async () => {
    await expect(train({ label: 'y', stages: stages(['plain', 'bin']) }, rows)).rejects.toThrow(
      'treeFeaturesCol is "plain", which must be the last of two or more inputCols of the VectorAssembler that makes "features"',
    );
    const text = 'label: y\nstages: [BlendRegressor: { loss: huber }]';
    expect(() => parsePipeline({ path: 'p.yaml', text })).toThrow('make LinearRegression the learner');
  });
});
