// Quantities through the app's own runs, gate and handler.
import { beforeAll, describe, expect, test } from 'vitest';
import { predict } from '../../../shared/app/api/predict.ts';
import { versionPath } from '../../../shared/app/registry/model-index.ts';
import { decodeModel, encodeModel } from '../../../shared/model/model.ts';
import { Predictor } from '../../../shared/model/predictor.ts';
import { memoryStorage, putInputs, storedModel, trainInProcess } from '../../support/in-process.ts';
import { churnCsv, toCsv } from '../../support/synthetic.ts';
import { homes } from './synthetic.ts';

const HOMES = homes(1200);
const QUICK = 'tune: none\n';

/** Each call trains the next version of one model. */
function app(settings) {
  const storage = memoryStorage();
  async function train(pipeline, rows) {
    const files = rows ? { 'a.csv': typeof rows === 'string' ? rows : toCsv(rows) } : {};
    await putInputs(storage, 'model', { pipeline, files });
    return trainInProcess(storage, 'model', settings);
  }
  return { storage, train, live: () => storedModel(storage, 'model') };
}

async function trained(pipeline, rows, settings) {
  const { train, live } = app(settings);
  const { error } = await train(pipeline, rows);
  expect(error).toBeUndefined();
  return live();
}

const codesOf = ({ summary }) => summary.warnings.map(({ code }) => code);

describe('one line', () => {
  let model;
  beforeAll(async () => {
    model = await trained('label: price', HOMES);
  });

  async function ask(query, body, of = model) {
    const predictor = of instanceof Predictor ? of : new Predictor(of);
    const request = {
      params: { name: 'model' },
      query: new URLSearchParams(query),
      header: () => null,
      body: async () => Buffer.from(typeof body === 'string' ? body : JSON.stringify(body)),
    };
    const response = await predict(request, { models: { get: async () => predictor }, settings: {} });
    return JSON.parse(Buffer.from(response.body).toString()).predictions;
  }

  test('says which task it chose, and finds the price of an area in each district', () => {
    expect(model.summary).toMatchObject({
      task: 'regression',
      warnings: [],
      notices: [{ code: 'task-chosen' }],
    });
    const rows = [
      ['north', 50],
      ['north', 150],
      ["St. John's", 50],
      ["St. John's", 150],
    ];
    const { predictions } = new Predictor(model).predict(
      rows.map(([district, area]) => ({ district, area, sale: 'agent' })),
    );
    for (const [at, price] of [200, 400, 350, 850].entries())
      expect(Math.abs(predictions[at].prediction / price - 1)).toBeLessThan(0.05);
  });

  test('gives the same intervals from any shards', async () => {
    const sharded = await trained('label: price', HOMES, { BLOBFIT_SHARD_MB: '0.006' });
    expect(sharded.summary.shards).toBeGreaterThan(1);
    const [one, many] = await Promise.all(
      [model, sharded].map((own) => ask('interval=0.8', HOMES.slice(0, 20), own)),
    );
    expect(many.flatMap(({ interval }) => interval)).toEqual(
      one.flatMap(({ interval }) => interval.map((end) => expect.closeTo(end, 3))),
    );
  });

  test('intervals are wider for large homes and at auctions', async () => {
    const rows = [
      [40, 'agent'],
      [190, 'agent'],
      [190, 'auction'],
    ].map(([area, sale]) => ({ district: 'south', area, sale }));
    const [small, large, auctioned] = (await ask('interval=0.9', rows)).map(
      ({ interval: [low, high] }) => high - low,
    );
    expect(large).toBeGreaterThan(1.5 * small);
    expect(auctioned).toBeGreaterThan(2 * large);
  });

  test('JSON, CSV, heavy and simultaneous requests agree', async () => {
    const predictor = new Predictor(model);
    const [row] = HOMES;
    const queries = ['', 'interval=0.9', 'interval=0.5', '', 'interval=.9&explain=true'];
    const [[plain], [wide], [narrow], [again], [explained]] = await Promise.all(
      queries.map((query) => ask(query, row, predictor)),
    );
    expect([plain, again]).toEqual([{ prediction: wide.prediction }, { prediction: wide.prediction }]);
    expect(narrow.interval[1]).toBeLessThan(wide.interval[1]);
    expect(explained).toEqual({ ...wide, explanation: expect.anything() });
    expect(await ask('interval=0.9', toCsv([row]))).toEqual([wide]);
    const heavy = Array(14_000).fill(row);
    for (const body of [heavy, toCsv(heavy)]) expect((await ask('interval=0.9', body)).at(-1)).toEqual(wide);
  });

  test.each(['', '0', '1', '90', '90%', '-0.5', '0,9', 'true', '0x1'])('refuses the level "%s"', (level) =>
    expect(ask({ interval: level }, HOMES[0])).rejects.toMatchObject({
      code: 'bad-request',
      message: expect.stringContaining('such as 0.9'),
    }),
  );

  test('a model that has no intervals says why', async () => {
    const cases = [
      [await trained(`${QUICK}label: churned`, churnCsv(100)), /task is classification/],
      [await trained(`${QUICK}label: price\nsplit: none`, HOMES.slice(0, 100)), /without test rows/],
      [{ ...model, target: { task: 'regression' } }, /imported/],
    ];
    for (const [own, message] of cases)
      await expect(ask('interval=0.9', HOMES[0], own)).rejects.toMatchObject({
        code: 'no-intervals',
        message: expect.stringMatching(message),
      });
  });

  test('a damaged calibration is refused when the model is opened', () => {
    const target = { ...model.target, calibration: { ...model.target.calibration, scores: [null] } };
    expect(() => decodeModel(encodeModel({ ...model, target }), 'model.json')).toThrow(/damaged/);
  });
});

test('the gate holds a worse model and a missed bound', async () => {
  const { train } = app();
  const pipeline = `${QUICK}label: price\n`;
  expect(
    (await train(`${pipeline}promote: { min: { r2: 0.9 }, max: { rmse: 40, mae: 30 } }`, HOMES)).held,
  ).toBeUndefined();
  expect((await train(`${pipeline}features: [area]`)).held).toMatch(
    /its RMSE is .* clearly worse.*allowWorse/,
  );
  expect((await train(`${pipeline}promote: { min: { r2: 0.9999 } }`)).held).toMatch(
    /r2 is 0\.9.*promote\.min/,
  );
  expect((await train(`${pipeline}promote: { max: { mae: 2 } }`)).held).toMatch(/mae is .*promote\.max/);
  const grown = await train(pipeline, [...HOMES, ...homes(300, 2)]);
  expect([grown.held, grown.comparison]).toEqual([undefined, expect.stringMatching(/^On the same .* RMSE/)]);
});

test('a live model keeps its classes, and a change of task is held', async () => {
  const { storage, train, live } = app();
  const rows = HOMES.slice(0, 400).map((row, at) => ({
    ...row,
    grade: 10 + 2 * Math.floor(row.area / 8),
    size: (at % 50) + 0.5,
  }));
  const pipeline = `${QUICK}features: [sale]\nlabel: grade\n`;
  await train(`${pipeline}task: classification`, rows);
  // The first release kept no record of a version's rows.
  await storage.container('models').delete(versionPath('model', 1, 'training-rows.json'));
  const kept = await train(pipeline.replace('grade', 'GRADE'));
  expect(kept.summary).toMatchObject({
    task: 'classification',
    notices: [{ message: expect.stringMatching(/live version.*task: regression/) }],
  });
  expect((await train(pipeline.replace('grade', 'size'))).summary.task).toBe('regression');
  expect((await train(`${pipeline}task: regression`)).held).toMatch(/Its task is regression.*allowNewTask/);
  expect((await live()).target.task).toBe('classification');
  expect((await train(`${pipeline}task: regression\npromote: { allowNewTask: true }`)).held).toBeUndefined();
  expect((await live()).target.task).toBe('regression');
});

test('warns of copies, of a leak and of noise', async () => {
  const some = HOMES.slice(0, 500);
  const warned = async (rows) => codesOf(await trained(`${QUICK}label: price`, rows));
  expect(await warned([...some, ...some])).toEqual(['duplicate-rows']);
  expect(
    await warned(some.map((row) => ({ ...row, price: 1e9 + row.price / 1000 })).flatMap((row) => [row, row])),
  ).toContain('duplicate-rows');
  expect(await warned(some.map((row) => ({ ...row, tax: Math.round(8 * row.price) / 100 })))).toEqual([
    'leakage',
  ]);
  expect(await warned(some.map((row, at) => ({ ...row, price: HOMES[500 + at].price })))).toEqual([
    'no-signal',
  ]);
});

test('the advice for a stray word in the label works', async () => {
  const { train } = app();
  const rows = HOMES.slice(0, 200).map((row, at) => (at === 150 ? { ...row, price: 'on request' } : row));
  const { error } = await train('label: price\ntask: regression', rows);
  expect(error.message).toContain('"on request"');
  const { summary } = await train(`${QUICK}task: regression\n${/label: ".*"/.exec(error.message)[0]}`);
  expect(summary.rows.unlabelled).toBe(1);
  expect(summary.metrics.test.r2).toBeGreaterThan(0.7);
});

test('rows that a stage drops are left out of the intervals', async () => {
  const stages = `stages:
  - SQLTransformer: { statement: "SELECT * FROM __THIS__ WHERE area > 100" }
  - VectorAssembler: { inputCols: [area], outputCol: features }
  - LinearRegression`;
  const { target, summary } = await trained(`label: price\n${stages}`, HOMES.slice(0, 300));
  expect(target.calibration.rows).toBe(summary.metrics.test.rows);
  expect(summary.metrics.test.rows + summary.metrics.train.rows).toBeLessThan(250);
});

test.each([
  [
    'label: price',
    '',
    '  - IndexToString: { inputCol: prediction, outputCol: name }',
    /LinearRegression predicts no index/,
  ],
  ['', '  - StringIndexer: { inputCol: price, outputCol: label }\n', '', /indices are no quantity/],
])('a regressor takes no indices: %#', async (label, before, after, message) => {
  const pipeline = `${label}\nstages:\n${before}  - VectorAssembler: { inputCols: [area], outputCol: features }\n  - LinearRegression\n${after}`;
  expect((await app().train(pipeline, HOMES.slice(0, 50))).error.message).toMatch(message);
});
