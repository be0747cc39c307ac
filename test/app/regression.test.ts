// A quantity through the whole app: upload with the storage SDK, and ask over HTTP and with the command.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { taxiRides } from '../../examples/taxi-fare.ts';
import { loadModel, predict } from '../../library/index.ts';
import * as responses from '../../shared/app/api/responses.ts';
import { openParquet } from '../../shared/data/formats/parquet/open.ts';
import { writeParquet } from '../../shared/data/formats/parquet/write.ts';
import { toRecords } from '../../shared/data/table/values.ts';
import { bytesSource } from '../../shared/engine/storage/blob-store.ts';
import { rowsOfCsv } from '../batch/support.ts';
import { eventually, startApp } from '../support/app.ts';
import { blobfit, blobfitJson } from '../support/command.ts';
import { hasReferenceData, referenceFile, scratchFolder } from '../support/files.ts';
import { rideCsv, ridePipeline, rideRows } from '../support/rides.ts';
import { toCsv } from '../support/synthetic.ts';

const NEW_ROWS = rideRows(1000, 2);
let app;
let first;

beforeAll(async () => {
  app = await startApp();
  await app.upload('data/fare/rides.csv', rideCsv(3000));
  first = await train('fare', 'label: fare');
});
afterAll(() => app?.stop());

/** The run that published the next version. A late event may start another, which finds nothing changed. */
async function train(name, pipeline) {
  const next = Math.max(0, ...(await app.runs(name)).map(({ version = 0 }) => version)) + 1;
  await app.upload(`pipelines/${name}.yaml`, pipeline);
  const { id } = await eventually(`version ${next} of ${name}`, async () =>
    (await app.runs(name)).find(({ version, unchanged, error }) => error || (version === next && !unchanged)),
  );
  const run = await app.finished(id);
  expect(run.error).toBeUndefined();
  return run;
}

const command = (...args) => blobfit(args, { env: { AzureWebJobsStorage: app.connectionString } });
const mean = (values) => values.reduce((total, value) => total + value) / values.length;

function metricsOf(actual, predictions) {
  const errors = actual.map((value, row) => value - predictions[row].prediction);
  const mse = mean(errors.map((error) => error ** 2));
  const variance = mean(actual.map((value) => value ** 2)) - mean(actual) ** 2;
  return {
    rows: actual.length,
    rmse: expect.closeTo(Math.sqrt(mse), 6),
    mae: expect.closeTo(mean(errors.map(Math.abs)), 6),
    r2: expect.closeTo(1 - mse / variance, 6),
  };
}

const coverage = (actual, predictions) =>
  mean(
    predictions.map(({ interval: [low, high] }, row) => Number(low <= actual[row] && actual[row] <= high)),
  );

async function parquetRows(bytes) {
  const { fields, rowGroups, read } = await openParquet(bytesSource('rows.parquet', bytes));
  return toRecords(
    await read(
      [...rowGroups.keys()],
      fields.map(({ name }) => name),
    ),
  );
}

test('one line gives a live regressor, which the OpenAPI schemas describe', async () => {
  expect(responses.run.parse(first)).toMatchObject({
    version: 1,
    summary: { task: 'regression', learner: 'LinearRegression', metrics: first.summary.metrics },
  });
  expect(responses.run.parse(first).summary.notices).toMatchObject([{ code: 'task-chosen' }]);
  await eventually('blobfit dev to tell', () => app.output.stderr.includes('note: The task is regression'));
  expect(first.summary.metrics.test.r2).toBeGreaterThan(0.8);
  const { body: model } = await app.request('GET', 'models/fare');
  const { summary: _summary, ...described } = model;
  // Parsing drops the keys that a schema lacks.
  expect(responses.model.parse(model)).toMatchObject(described);
  expect(model).toMatchObject({ live: 1, task: 'regression', learner: 'LinearRegression' });
  expect(model).not.toHaveProperty('classes');
  expect((await app.predict('fare', model.example)).body).toEqual({
    model: 'fare',
    version: 1,
    predictions: [{ prediction: expect.any(Number) }],
    warnings: [],
  });

  const { body: document } = await app.request('GET', 'openapi.json');
  expect(document.paths['/models/{name}/predict'].post.parameters.map(({ name }) => name)).toContain(
    'interval',
  );
  expect(document.components.schemas.RegressionMetrics.required).toEqual(['rows', 'rmse', 'mae', 'r2']);
});

test('explanations add up, and intervals hold nine in ten new fares', async () => {
  const { body } = await app.predict('fare', NEW_ROWS, '?explain=true&interval=0.9');
  expect(responses.predictions.parse(body)).toEqual(body);
  for (const { prediction, explanation } of body.predictions) {
    const { intercept, remainder, contributions } = explanation;
    const total = contributions.reduce((sum, { contribution }) => sum + contribution, intercept + remainder);
    expect(total).toBeCloseTo(prediction, 9);
  }
  const fares = NEW_ROWS.map(({ fare }) => fare);
  expect(Math.abs(coverage(fares, body.predictions) - 0.9)).toBeLessThan(0.04);
  expect(await app.predict('fare', NEW_ROWS[0], '?interval=90')).toMatchObject({
    status: 400,
    body: { detail: expect.stringContaining('0.9') },
  });

  const { connectionString } = app;
  const loaded = await loadModel({ name: 'fare', connectionString }, { task: 'regression' });
  expect(predict(loaded, NEW_ROWS, { explain: true, interval: 0.9 })).toEqual(body);
});

test('the report speaks of errors, not of classes', async () => {
  const { body: report } = await app.request('GET', 'models/fare/versions/1/report');
  const text = report.replace(/<style.*?<\/style>|<[^>]*>/gs, ' ');
  for (const word of ['RMSE', 'MAE', 'R²']) expect(text).toContain(word);
  expect(text).not.toMatch(/\bAUC\b|\bprobabilit|\bNaN\b|\bundefined\b/);
});

test.each([
  ['rides.csv', toCsv(NEW_ROWS), rowsOfCsv],
  ['rides.parquet', writeParquet(taxiRides({ rows: 1000, seed: 2 })), parquetRows],
])("%s is scored with the endpoint's answers, and measured", async (file, content, readRows) => {
  await app.upload(`score/fare/${file}`, content);
  const { id } = await eventually('the scoring run', async () =>
    (await app.runs('fare')).find(({ trigger }) => trigger === `score/fare/${file}`),
  );
  const { scoring } = await app.finished(id);
  const { predictions } = (await app.predict('fare', NEW_ROWS)).body;
  expect(responses.run.shape.scoring.parse(scoring)).toEqual(scoring);
  expect(scoring.metrics).toEqual(
    metricsOf(
      NEW_ROWS.map(({ fare }) => fare),
      predictions,
    ),
  );
  const scored = await readRows(await app.download(scoring.output));
  expect(scored.map(({ prediction }) => ({ prediction: Number(prediction) }))).toEqual(predictions);
});

test('a worse version and one of another task are held, a better one goes live, and it is rolled back', async () => {
  await app.upload('data/release/rides.csv', rideCsv(2000));
  const serving = async () => (await app.predict('release', NEW_ROWS[0])).body.version;
  await train('release', ridePipeline('directMiles'));
  const allowed = 'promote: { allowNewInputs: true }';
  expect((await train('release', ridePipeline('passengers', allowed))).held).toMatch(/RMSE.*clearly worse/);
  expect((await train('release', 'label: fare > 15\nfeatures: [directMiles]')).held).toContain(
    'allowNewTask',
  );
  expect((await app.request('GET', 'models/release')).body.live).toBe(1);
  expect(await serving()).toBe(1);

  const better = await train('release', ridePipeline('directMiles * pickupArea', allowed));
  expect([better.held, better.comparison]).toEqual([undefined, expect.stringMatching(/RMSE.*no worse/)]);
  // A warm instance follows the index on a timer.
  await eventually('version 4 to be served', async () => (await serving()) === 4);
  expect(responses.models.safeParse((await app.request('GET', 'models')).body).error).toBeUndefined();
  const lines = (await command('versions', 'release')).stdout.split('\n').map((line) => line.split(/ {2,}/));
  const { rmse, r2 } = better.summary.metrics.test;
  expect(lines[0]).toEqual(['version', 'created', 'RMSE', 'R²', 'AUC', 'accuracy']);
  expect(lines[4].slice(2)).toEqual([String(Number(rmse.toPrecision(4))), r2.toFixed(3), '-', '-', 'live']);

  await command('rollback', 'release');
  await eventually('the rollback to be served', async () => (await serving()) === 1);
});

test('what init prints trains the same model, which is pushed and answers as it did locally', async () => {
  const folder = scratchFolder();
  const [data, pipeline, model, rows] = ['rides.csv', 'pushed.yaml', 'model', 'rows.json'].map((name) =>
    join(folder, name),
  );
  writeFileSync(data, rideCsv(3000));
  writeFileSync(rows, JSON.stringify(NEW_ROWS.slice(0, 5)));
  writeFileSync(pipeline, (await command('init', data, '--label', 'fare')).stdout);
  const { stdout } = await command('train', pipeline, '--data', data, '--out', model);
  expect(stdout).toContain(`tuned: regParam ${first.summary.tuned.regParam}\n`);
  expect(stdout).toMatch(/^ +rows +RMSE +MAE +R²$/m);
  expect((await command('push', model)).stdout).toBe('pushed: version 1 is live\n');

  const { body } = await app.predict('pushed', NEW_ROWS.slice(0, 5), '?interval=0.8');
  expect(body).toEqual(await blobfitJson(['predict', model, rows, '--interval', '0.8']));
  expect((await app.predict('fare', NEW_ROWS.slice(0, 5), '?interval=0.8')).body.predictions).toEqual(
    body.predictions,
  );
});

test('init takes a task, and says what is wrong with its flags', async () => {
  const data = join(scratchFolder(), 'rides.csv');
  writeFileSync(data, rideCsv(200));
  const init = (...flags) => command('init', data, '--label', 'passengers', ...flags);
  expect((await init('--task', 'regression')).stdout).toContain('- BlendRegressor:');
  expect((await init('--task', 'numbers')).stderr).toContain('Give --task as classification or regression');
  expect((await init('--task', 'regression', '--positive', '1')).stderr).toMatch(
    /^error: positive is for classification/,
  );
});

test.skipIf(!hasReferenceData)('automatic stages on the diamonds', async () => {
  const [training, testing] = ['train', 'test'].map((set) =>
    readFileSync(referenceFile(`tables/diamonds/${set}.parquet`)),
  );
  await app.upload('data/diamonds/train.parquet', training);
  const { summary } = await train('diamonds', 'label: price\nstages: [LinearRegression]');
  expect(summary.task).toBe('regression');

  const rows = await parquetRows(testing);
  const prices = rows.map(({ price }) => price);
  const { predictions } = (await app.predict('diamonds', rows, '?interval=0.9')).body;
  const rmse = Math.sqrt(mean(prices.map((price, row) => (price - predictions[row].prediction) ** 2)));
  // scikit-learn's linear model has 1,147 on these rows.
  expect(rmse).toBeLessThan(1200);
  expect(Math.abs(coverage(prices, predictions) - 0.9)).toBeLessThan(0.03);
});
