// A variant must score as the pipeline with its values written out does, which takes none of these steps.
import { expect, test } from 'vitest';
import { scratchFolder } from '../../shared/app/run-id.ts';
import { StepRunner } from '../../shared/app/runs/run-step.ts';
import { codec } from '../../shared/data/table/codec.ts';
import { WorkStore } from '../../shared/engine/flow/work-store.ts';
import { combinations } from '../../shared/ml/tuning/grid.ts';
import { megabytes } from '../faults/inputs.ts';
import { driveRun, learnt, memoryStorage, putInputs, queueRun, storedModel } from '../support/in-process.ts';
import { customerFiles, textPipeline } from './tuning-inputs.ts';

const FILES = customerFiles();

/** `around` takes a function that runs a step once. */
async function train(pipeline, { files = FILES, settings = {}, around = (attempt) => attempt() } = {}) {
  const storage = memoryStorage();
  await putInputs(storage, 'm', { pipeline: JSON.stringify(pipeline), files });
  const runner = new StepRunner(storage, settings);
  const run = await queueRun(storage, 'm');
  const work = new WorkStore(storage.container('work'), scratchFolder(run), { codec });
  const seen = { steps: [], mostSets: 0, tuning: undefined };
  const { error } = await driveRun(storage, run, async (call) => {
    seen.steps.push(call.name);
    const outcome = await around(() => runner.run(call), call.name);
    const paths = [...storage.container('work').blobs.keys()];
    const sets = new Set(paths.flatMap((path) => /.*\/examples\//.exec(path) ?? []));
    seen.mostSets = Math.max(seen.mostSets, sets.size);
    if (call.name === 'assemble') seen.tuning = (await work.get(outcome.value)).report.training.tuning;
    return outcome;
  });
  if (error) return { ...seen, error };
  const report = storage.container('models').blobs.get('m/1/report.html');
  return {
    ...seen,
    model: learnt(await storedModel(storage, 'm')),
    report: String(Buffer.from(report.bytes)),
  };
}

const formulaPipeline = ({ formula, regParam }) => ({
  ignore: ['note', 'churned', 'noise'],
  stages: [{ RFormula: { formula } }, { LinearRegression: { regParam } }],
});

const numberPipeline = ({ inputCols = ['noise'], withStd, weightCol, threshold }) => ({
  label: 'churned',
  stages: [
    { VectorAssembler: { inputCols, outputCol: 'numbers' } },
    { StandardScaler: { inputCol: 'numbers', outputCol: 'features', withStd } },
    { LogisticRegression: { weightCol, threshold } },
  ],
});

test.each([
  [
    'text',
    textPipeline,
    { numFeatures: [2, 64], minDocFreq: [0, 30] },
    { grid: { regParam: [0.01, 1] } },
    Math.min,
  ],
  [
    'columns that a stage makes',
    textPipeline,
    { featuresCol: ['counts', 'features'] },
    { metric: 'areaUnderPR', seed: 3 },
    Math.max,
  ],
  [
    'formulas',
    formulaPipeline,
    { formula: ['bill ~ noise', 'bill ~ .', 'bill ~ calls + plan:months'] },
    { metric: 'r2' },
    Math.max,
  ],
  [
    'a dot beside a column that is ignored',
    formulaPipeline,
    { formula: ['bill ~ noise', 'bill ~ .'] },
    { metric: 'mse' },
    Math.min,
  ],
  [
    'lists of columns',
    numberPipeline,
    { inputCols: [['months'], ['months', 'calls']], withStd: [false], weightCol: ['weight'] },
    { numFolds: undefined, trainRatio: 0.6, threshold: 'f1', parallelism: 2 },
    Math.min,
  ],
])(
  'tuning %s gives the scores and the model of the values written out',
  async (_, pipeline, stageGrid, keys, best) => {
    const tune = { numFolds: 2, grid: {}, ...keys };
    const tuned = await train({ ...pipeline({}), tune: { ...tune, grid: { ...stageGrid, ...tune.grid } } });
    const expected = [];
    for (const values of combinations(stageGrid)) {
      const { tuning, steps } = await train({ ...pipeline(values), tune });
      expect(steps.filter((name) => name.includes('variant'))).toEqual([]);
      expected.push(...tuning.candidates.map((one) => ({ ...one, params: { ...values, ...one.params } })));
    }
    expect(tuned.tuning.candidates).toEqual(expected);

    const winner = expected.find(({ score }) => score === best(...expected.map(({ score }) => score)));
    const { tuned: chosen, ...summary } = tuned.model.summary;
    expect(chosen).toMatchObject(winner.params);
    const { model } = await train(pipeline(chosen));
    expect({ ...tuned.model, summary: { ...summary, warnings: [] } }).toEqual({
      ...model,
      summary: { ...model.summary, warnings: [] },
    });
    for (const name of Object.keys(stageGrid)) expect(tuned.report).toContain(`>${name}</th>`);
    expect(tuned.steps.filter((name) => name === 'prepare')).toHaveLength(Object.keys(FILES).length);
    expect(tuned.mostSets).toBeOneOf([1, tune.parallelism]);
  },
);

test('where one variant does not fit in memory, all are compared on one sample, even if every step runs twice', async () => {
  const pipeline = { ...numberPipeline({}), split: 'none' };
  const few = ['calls'];
  const grid = { inputCols: [few, ['calls', 'months', 'noise', 'bill'], ['calls', 'calls']] };
  const options = { files: customerFiles(2, 1200), settings: { BLOBFIT_MEMORY_MB: megabytes(120_000) } };
  const around = async (attempt, name) => {
    if (!name.startsWith('run.')) await attempt();
    return attempt();
  };
  const { tuning, mostSets } = await train({ ...pipeline, tune: { grid, folds: 2 } }, { ...options, around });
  const alone = await train(
    { ...numberPipeline({ inputCols: few }), split: 'none', tune: { grid: {}, folds: 2 } },
    options,
  );
  expect([alone.tuning.rows, mostSets]).toEqual([2400, 1]);
  expect(Math.abs(tuning.rows - 1000)).toBeLessThan(100);
  // A column given twice fits as it does once, so on the same rows it scores the same.
  expect(tuning.candidates[2].score).toBeCloseTo(tuning.candidates[0].score, 5);
  expect(tuning.candidates[0].score).not.toBeCloseTo(alone.tuning.candidates[0].score, 5);
});

test('the report says of a parameter that changed no score that it did not', async () => {
  const { report } = await train({
    ...textPipeline(),
    tune: { grid: { threshold: [0.3, 0.6], numFeatures: [2, 8] }, folds: 2 },
  });
  expect(report.match(/\w+ made no difference to the log loss/g)).toEqual([
    'threshold made no difference to the log loss',
  ]);
});

test('a fault names the values that led to it, and a missing column shows before any row is prepared', async () => {
  const missing = await train({
    ...numberPipeline({}),
    tune: { grid: { inputCols: [['calls'], ['cals']] } },
  });
  expect(missing.error.message).toMatch(
    /^With inputCols: \["cals"\] from tune.grid: There is no column "cals"/,
  );
  expect(missing.steps).not.toContain('prepare');
  const shared = await train({
    ...numberPipeline({ inputCols: ['cals'] }),
    tune: { grid: { withStd: [true, false] } },
  });
  expect(shared.error.message).toMatch(/^There is no column "cals"/);

  const statement = ['SELECT * FROM __THIS__', 'SELECT * FROM __THIS__ WHERE calls > 99'];
  const { stages } = numberPipeline({ inputCols: ['calls'] });
  const emptied = await train({
    label: 'churned',
    stages: ['SQLTransformer', ...stages],
    tune: { grid: { statement } },
  });
  expect(emptied.error.message).toMatch(
    /^With statement: .* > 99" from tune.grid: The stages dropped every training row/,
  );
});
