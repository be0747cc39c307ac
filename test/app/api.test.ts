import { readFileSync } from 'node:fs';
import { Validator } from '@seriousme/openapi-schema-validator';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import * as responses from '../../shared/app/api/responses.ts';
import { startApp } from '../support/app.ts';
import { fixtureFile } from '../support/files.ts';
import { CHURN_ROW, churnCsv, churnPipeline } from '../support/synthetic.ts';

const PIPELINE = churnPipeline({
  terms: 'plan + years + calls',
  more: 'prepare:\n  - derive: { years: months / 12 }\n',
});
let app;
let run;

beforeAll(async () => {
  app = await startApp();
  await app.upload('data/churn/churn.csv', churnCsv(1000));
  await app.request('PUT', 'pipelines/churn', PIPELINE);
  run = await app.finished('churn-train-1');
});
afterAll(() => app?.stop());

const csv = (text) => app.request('POST', 'models/churn/predict', text, { 'content-type': 'text/csv' });

describe('predict', () => {
  test("gives the stored model's arithmetic", async () => {
    const { classifier, stages } = JSON.parse(await app.download('models/churn/1/model.json'));
    const [first, second] = stages[0].state.levels[0].labels;
    const features = [+(first === 'basic'), +(second === 'basic'), 3 / 12, 6];
    const margin = features.reduce(
      (total, value, i) => total + value * classifier.coefficients[0][i],
      classifier.intercepts[0],
    );
    const { body } = await app.predict('churn', CHURN_ROW);
    expect(body).toEqual({
      model: 'churn',
      version: 1,
      classes: ['no', 'yes'],
      predictions: [
        {
          prediction: 'yes',
          probability: [
            expect.closeTo(1 / (1 + Math.exp(margin)), 12),
            expect.closeTo(1 / (1 + Math.exp(-margin)), 12),
          ],
          rawPrediction: [expect.closeTo(-margin, 12), expect.closeTo(margin, 12)],
        },
      ],
      warnings: [],
    });
  });

  test.each([
    ['a list', () => app.predict('churn', [CHURN_ROW])],
    ['dataframe_records', () => app.predict('churn', { dataframe_records: [CHURN_ROW] })],
    ['instances', () => app.predict('churn', { instances: [CHURN_ROW] })],
    [
      'dataframe_split',
      () =>
        app.predict('churn', {
          dataframe_split: { columns: ['calls', 'plan', 'months'], index: [0], data: [[6, 'basic', 3]] },
        }),
    ],
    [
      'other cases, text for numbers and spare columns',
      () => app.predict('churn', { PLAN: 'basic', Months: '3', calls: 6, spare: [1] }),
    ],
    [
      'a derived column in place of its input',
      () => app.predict('churn', { plan: 'basic', years: 0.25, calls: 6 }),
    ],
    ['both, where the input wins', () => app.predict('churn', { ...CHURN_ROW, years: 9 })],
    ['JSON with no type named', () => app.request('POST', 'models/churn/predict', JSON.stringify(CHURN_ROW))],
    [
      'JSON in UTF-16',
      () =>
        app.request(
          'POST',
          'models/churn/predict',
          Buffer.from(`\ufeff${JSON.stringify(CHURN_ROW)}`, 'utf16le'),
        ),
    ],
    ['CSV', () => csv('calls;plan;months\r\n6;basic;3\r\n')],
    ['CSV with a derived column', () => csv('calls,plan,years\n6,basic,0.25\n')],
    ['a version by number', () => app.predict('churn', CHURN_ROW, '?version=1')],
  ])('takes %s', async (_, ask) => {
    expect((await ask()).body).toEqual((await app.predict('churn', CHURN_ROW)).body);
  });

  test('keeps the order of rows that are given in different ways', async () => {
    const rows = [CHURN_ROW, { plan: 'pro', years: 4, calls: 0 }, { ...CHURN_ROW, calls: 1 }];
    const alone = await Promise.all(
      rows.map(async (row) => (await app.predict('churn', row)).body.predictions[0]),
    );
    expect((await app.predict('churn', rows)).body.predictions).toEqual(alone);
  });

  test('warns of a category that training never saw', async () => {
    const { body } = await app.predict('churn', { ...CHURN_ROW, plan: 'gold' });
    expect(body.warnings).toEqual([
      { code: 'unseen-categories', message: expect.stringContaining('"gold"') },
    ]);
  });

  test('explains each margin in parts that add up', async () => {
    const [{ explanation, rawPrediction }] = (await app.predict('churn', CHURN_ROW, '?explain=true')).body
      .predictions;
    expect(explanation).toMatchObject({ class: 'yes', margin: rawPrediction[1] });
    expect(explanation.contributions[0].column).toBe('calls');
    const total = explanation.contributions.reduce(
      (sum, { contribution }) => sum + contribution,
      explanation.intercept + explanation.remainder,
    );
    expect(total).toBeCloseTo(rawPrediction[1], 12);
  });

  test.each([
    ['a missing column', [CHURN_ROW, { plan: 'pro', months: 1 }], 2, 'calls'],
    ['text for a number', [CHURN_ROW, CHURN_ROW, { ...CHURN_ROW, months: 'three' }], 3, 'months'],
    ['a null number', [{ ...CHURN_ROW, calls: null }], 1, 'calls'],
    ['a nested value', [{ ...CHURN_ROW, plan: { name: 'pro' } }], 1, 'plan'],
    [
      'a fault among rows of another layout',
      [CHURN_ROW, CHURN_ROW, { plan: 'pro', years: 'x', calls: 1 }],
      3,
      'years',
    ],
    ['a number that overflows the margin', [{ plan: 'pro', years: 'Infinity', calls: 1 }], 1, 'years'],
    ['a bad CSV cell', 'plan,months,calls\npro,1,2\npro,1,x\n', 2, 'calls'],
  ])('names the row and column of %s', async (_, rows, row, column) => {
    const { status, headers, body } = await (typeof rows === 'string'
      ? csv(rows)
      : app.predict('churn', rows));
    expect([status, headers.get('content-type')]).toEqual([400, 'application/problem+json']);
    expect(responses.problem.parse(body)).toMatchObject({
      row,
      column,
      detail: expect.stringContaining(column),
    });
  });
});

test.each(
  [
    ['POST', 'models/churn/predict', '{"plan":', 400, 'not JSON'],
    ['POST', 'models/churn/predict', '', 400, 'empty'],
    ['POST', 'models/churn/predict', '[1]', 400, 'must be an object'],
    [
      'POST',
      'models/churn/predict',
      '{"dataframe_split":{"columns":["a","b"],"data":[[1]]}}',
      400,
      'Row 1 has 1 values',
    ],
    ['POST', 'models/churn/predict', JSON.stringify(Array(100_001).fill({})), 413, '100000'],
    ['POST', 'models/churn/predict', `"${'x'.repeat(2 ** 24)}"`, 413, '16 MiB'],
    ['POST', 'models/churn/predict?version=two', '{}', 400, 'whole number'],
    ['POST', 'models/churn/predict?version=9', '{}', 404, 'no version 9'],
    ['POST', 'models/nothing/predict', '{}', 404, 'no model nothing'],
    ['GET', 'models/..%2Fwork', undefined, 400, 'cannot name'],
    ['GET', 'pipelines/churn.yaml', undefined, 400, 'cannot name'],
    ['GET', 'runs?pipeline=../uploads', undefined, 400, 'cannot name'],
    ['GET', 'runs/..%2F..%2Fuploads%2Fchurn', undefined, 404, 'no run'],
    ['GET', 'models/churn/versions/2/report', undefined, 404, 'no version 2'],
    ['PUT', 'models/churn/live', '{"version":"1"}', 400, 'version'],
    ['PUT', 'models/churn/live', '{"version":7}', 404, 'no version 7'],
    ['PUT', 'pipelines/churn', 'label: a\nsplitt: none', 400, 'line 2'],
    [
      'PUT',
      'pipelines/churn',
      'label: a\nsource: { path: "wasbs://c@stranger.blob.core.windows.net/x" }',
      400,
      'BLOBFIT_ALLOWED_ACCOUNTS',
    ],
    ['POST', 'pipelines/nothing/runs', undefined, 404, 'no pipeline nothing'],
    ['POST', 'runs/churn-train-1/cancel', undefined, 409, 'already succeeded'],
  ].map(([method, path, body, status, detail]) => ({ method, path, body, status, detail })),
)('$method $path: $status, $detail', async ({ method, path, body, status, detail }) => {
  expect((await app.request(method, path, body)).body).toMatchObject({
    status,
    detail: expect.stringContaining(detail),
  });
});

test('a pipeline that was refused leaves the saved one as it was', async () => {
  expect((await app.request('GET', 'pipelines/churn')).body).toBe(PIPELINE);
});

test("a run's record has the rows in and out of each step", () => {
  const { train, test } = run.summary.rows;
  expect(train + test).toBe(1000);
  expect(run).toMatchObject({ status: 'succeeded', version: 1, step: 'publish' });
  expect(run.rowFlow.map(({ step, rowsIn, rowsOut }) => [step, rowsIn, rowsOut])).toEqual([
    ['read', 1000, 1000],
    ['derive', 1000, 1000],
    ['label', 1000, 1000],
    ['split', 1000, train],
  ]);
  expect(run.summary.warnings).toEqual([]);
});

test('a model lists only the raw columns that its features use', async () => {
  const { body } = await app.request('GET', 'models/churn');
  expect(body.inputs.map(({ name }) => name).sort()).toEqual(['calls', 'months', 'plan']);
});

test('a model can be described at one version', async () => {
  expect((await app.request('GET', 'models/churn?version=1')).body.version).toBe(1);
  expect((await app.request('GET', 'models/churn?version=9')).body.detail).toContain('no version 9');
  expect((await app.request('GET', 'models/churn?version=one')).status).toBe(400);
});

test('the report is served where it can run nothing', async () => {
  const { headers, body } = await app.request('GET', 'models/churn/versions/1/report');
  expect(headers.get('content-security-policy')).toContain("default-src 'none'");
  expect(body).toContain('churn');
});

test('the OpenAPI document is valid, and answers match it', async () => {
  const { body: document } = await app.request('GET', 'openapi.json');
  const validator = new Validator();
  expect(await validator.validate(document)).toEqual({ valid: true });
  expect(
    validator.resolveRefs().paths['/runs/{id}'].get.responses[200].content['application/json'].schema
      .required,
  ).toContain('status');
  for (const [path, schema] of Object.entries({
    models: responses.models,
    'models/churn': responses.model,
    runs: responses.runs,
    health: responses.health,
  })) {
    expect(schema.safeParse((await app.request('GET', path)).body).error).toBeUndefined();
  }
  // Parsing drops the keys that a schema lacks.
  const { body } = await app.predict('churn', CHURN_ROW, '?explain=true');
  expect(responses.predictions.parse(body)).toEqual(body);
  const released = JSON.parse(readFileSync(fixtureFile('released/1/run.json'), 'utf8'));
  expect(responses.run.parse(released).summary.metrics).toEqual(released.summary.metrics);
});

test('the log carries the run id and no row data or secret', () => {
  expect(
    app.log.filter(({ event }) => event === 'step').every((entry) => entry.run === 'churn-train-1'),
  ).toBe(true);
  expect(app.log).toContainEqual(expect.objectContaining({ event: 'step', step: 'run.publish' }));
  expect(app.output.stderr).not.toMatch(/basic|gold|three|AccountKey/);
});
