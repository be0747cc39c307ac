import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { float64, list } from '@uwdata/flechette';
import { beforeAll, describe, expect, test } from 'vitest';
import { parquetToArrow } from '../../../shared/data/formats/parquet/arrow.ts';
import { readRecords } from '../../../shared/data/formats/records.ts';
import { toRecords } from '../../../shared/data/table/values.ts';
import { predictCsvLazily } from '../../../shared/model/csv-rows.ts';
import { completed, Predictor } from '../../../shared/model/predictor.ts';
import { checkVectorRows } from '../../../shared/model/request-size.ts';
import { compileStages } from '../../../shared/stages/compile.ts';
import { advance, beginFit, fittedStages, mergeSummaries, summarize } from '../../../shared/stages/fit.ts';
import { score } from '../../batch/support.ts';
import { asList, expectSparksFit, parquetOf } from '../../data/source/nested-files.ts';
import { failureOf } from '../../data/source/support.ts';
import { fixtureFile, scratchFolder } from '../../support/files.ts';
import { memoryStorage, putInputs, storedModel, trainInProcess } from '../../support/in-process.ts';
import { recorded } from '../../support/recorded.ts';
import { train } from './train.ts';

const FOLDER = fixtureFile('parquet/nested');
const SPARK = { data: join(FOLDER, 'spark.parquet') };
const { columns, fitted } = recorded('parquet-nested');
const QUICK = { tune: 'none', split: 'none' };

const names = ({ inputs }) => inputs.map(({ name }) => name);
const messages = ({ summary }, code) =>
  summary.warnings.filter((warning) => warning.code === code).map(({ message }) => message);

function fileOf(name, content) {
  const data = join(scratchFolder(), name);
  writeFileSync(data, content);
  return { data };
}

test("a classifier that is listed alone has Spark's coefficients on `features`", () =>
  expectSparksFit(FOLDER, fitted));

describe('a model of a vector and a struct field', () => {
  const row = { features: [1, 0, 2.5, 0, 0], 'user.age': 30 };
  let model;
  const predict = (...rows) => new Predictor(model).predict(rows).predictions;
  beforeAll(async () => {
    model = await train({ label: 'label', features: ['features', 'user.age'], ...QUICK }, SPARK);
  });

  test('takes each form of them alike', () => {
    const forms = [
      { features: { size: 5, indices: [2, 0], values: [2.5, 1] }, user: { age: 30 } },
      { features: { type: 1, values: row.features }, User: { AGE: 30, other: 1 } },
      { ...row, features: Float32Array.from(row.features) },
      { ...row, features: '(5,[0,2],[1.0,2.5])' },
      { ...row, features: '[1.  0.  2.5 0.  0. ]' },
    ];
    expect(predict(...forms)).toEqual(forms.map(() => predict(row)[0]));
    expect(predict({ features: row.features, user: null })).toEqual(predict({ ...row, 'user.age': null }));
    const csv = Buffer.from('user.age,features\n30,"[1,0,2.5,0,0]"\n');
    expect(completed(predictCsvLazily(new Predictor(model), csv, {})).predictions).toEqual(predict(row));
  });

  test.each([
    [[1, 2], 'holds 2 numbers. Send a list of 5 numbers'],
    [[1, 2, 3, 4, '5'], 'something other than numbers'],
    [[[1, 2, 3, 4, 5]], 'something other than numbers'],
    [{ size: 5, indices: [5], values: [1] }, 'no sparse vector'],
    [{ size: 5, indices: [1, 1], values: [1, 1] }, 'no sparse vector'],
    ['[1, 2, ..., 4, 5]', 'Send a list of 5 numbers'],
    [3, 'holds 3. Send'],
    [null, '"features" is missing or NaN'],
    [[1, 2, null, 4, 5], '"features" is missing or NaN'],
  ])('refuses %j', (features, message) => {
    expect(() => predict(row, { ...row, features })).toThrow(
      expect.objectContaining({
        message: expect.stringContaining(message),
        location: { row: 2, column: 'features' },
      }),
    );
  });

  test('takes no more rows than it can fill in', () => {
    const wide = { ...model, stages: [{ type: 'VectorImputer', state: { fills: { values: Array(1024) } } }] };
    checkVectorRows(16_384, wide);
    expect(() => checkVectorRows(16_385, wide)).toThrow('may have 16384');
  });

  test('explains its example by positions', () => {
    const [{ explanation }] = new Predictor(model).predict([model.example], { explain: true }).predictions;
    expect(explanation.contributions).toContainEqual(
      expect.objectContaining({ column: 'features', feature: 'features[0]' }),
    );
  });

  test("scores a file as it does its rows, and keeps the file's columns", async () => {
    const bytes = readFileSync(SPARK.data);
    const rows = columns.spark.features.map((features, at) => ({
      features,
      'user.age': columns.spark['user.age'][at],
    }));
    const expected = predict(...rows).map(({ probability }) => probability[1]);
    const scored = await score(bytes, { model, path: 'in.parquet' });
    const [before, after] = [bytes, scored.bytes].map((file) => parquetToArrow('', file));
    expect(after.select(before.names).toArray()).toEqual(before.toArray());
    expect([...after.getChild('probability_1')]).toEqual(expected);

    const asCsv = await score(bytes, { model, path: 'in.parquet', output: { format: 'csv' } });
    const again = await score(asCsv.bytes, { model, output: { format: 'json' } });
    expect(JSON.parse(again.bytes).predictions.map(({ probability }) => probability[1])).toEqual(expected);
    expect(again.codes).toEqual([]);
  });

  test('notices vectors of another scale, and refuses another size', async () => {
    const file = (change) =>
      parquetOf(
        { features: columns.spark.features.map(change), 'user.age': columns.spark['user.age'] },
        { features: list(float64()) },
      );
    const { warnings } = await score(
      file((vector) => vector.map((value) => 10 * value)),
      { model, path: 'in.parquet' },
    );
    expect(warnings[0].message).toMatch(/"features" has drifted: .* have a norm of more than/);
    const { message } = await failureOf(
      score(
        file((vector) => vector.slice(1)),
        { model, path: 'in.parquet' },
      ),
    );
    expect(message).toContain('row 1: Column "features" holds 4 numbers');
  });
});

test.each([
  [1, []],
  [50_000, ['StandardScaler']],
])('a sparse vector with values of %d stays sparse', async (value, scalers) => {
  const y = Array.from({ length: 60 }, (_, row) => row % 2);
  const v = y.map((label, row) =>
    Array.from({ length: 80 }, (_, at) => (at === label || at === row + 2 ? value : 0)),
  );
  const { stages } = await train(
    { label: 'y', ...QUICK },
    fileOf('a.parquet', parquetOf({ v, y }, { v: list(float64()) })),
  );
  expect(stages.slice(1, -1)).toMatchObject(scalers.map((type) => ({ type, params: { withMean: false } })));
});

test('in the app, a version is compared with the live one unless the size has changed', async () => {
  const storage = memoryStorage();
  const { features, label } = columns.spark;
  async function retrain(v, classifier) {
    const pipeline = JSON.stringify({
      label: 'label',
      stages: [{ LogisticRegression: { featuresCol: 'v', ...classifier } }],
    });
    await putInputs(storage, 'model', {
      pipeline,
      files: { 'a.parquet': parquetOf({ v, label }, { v: list(float64()) }) },
    });
    expect((await trainInProcess(storage, 'model')).error).toBeUndefined();
    return (await storedModel(storage, 'model')).version;
  }
  expect(await retrain(features)).toBe(1);
  expect(await retrain(features, { regParam: 10, elasticNetParam: 1 })).toBe(1);
  expect(await retrain(features.map((vector) => vector.slice(0, 3)))).toBe(3);
});

test('a chart of a vector is refused', async () => {
  const { message } = await failureOf(
    train({ label: 'label', charts: [{ histogram: { column: 'array' } }] }, SPARK),
  );
  expect(message).toContain('A chart can\'t show "array"');
});

test('VectorImputer gives a gap the mean, or zero where most values are zero', () => {
  const v = [[1, 0, 8], [2, 0, null], [6, 9, 4], [null, null, 0], null];
  const table = readRecords(
    v.map((v) => ({ v })),
    [{ name: 'v', type: 'vector', size: 3 }],
  );
  const fitting = beginFit(
    [{ type: 'VectorImputer', params: { inputCol: 'v', outputCol: 'w' } }],
    table.fields,
  );
  const shards = [table.slice(0, 2), table.slice(2, 2), table.slice(2, 5)].map((rows) =>
    summarize(fitting, rows),
  );
  const stages = fittedStages(advance(fitting, mergeSummaries(fitting, shards)));
  const filled = toRecords(compileStages(stages, table.fields).apply(table).table).map(({ w }) => asList(w));
  expect(filled).toEqual([
    [1, 0, 8],
    [2, 0, 4],
    [6, 9, 4],
    [3, 0, 0],
    [3, 0, 4],
  ]);
});

test('null vectors are filled in, skipped, filtered or refused by their row', async () => {
  const whole = columns.spark.gappy.filter(Boolean).length;
  const stages = (handleInvalid) => [
    { VectorAssembler: { inputCols: ['gappy'], outputCol: 'features', handleInvalid } },
    'LogisticRegression',
  ];
  const rowsOf = async (keys) =>
    (await train({ label: 'label', ...QUICK, ...keys }, SPARK)).summary.rows.train;
  expect(await rowsOf({ features: ['gappy'] })).toBe(120);
  expect(await rowsOf({ stages: stages('skip') })).toBe(whole);
  expect(await rowsOf({ stages: stages(), prepare: [{ filter: 'gappy IS NOT NULL' }] })).toBe(whole);
  expect(await failureOf(rowsOf({ stages: stages() }))).toMatchObject({
    column: 'gappy',
    row: columns.spark.gappy.indexOf(null) + 1,
  });
});

test('a struct is ignored as a whole, and its fields are named one by one', async () => {
  expect(names(await train({ label: 'label', ignore: ['user', 'gappy'], ...QUICK }, SPARK))).toEqual([
    'features',
    'array',
  ]);
  const model = await train({ label: 'user.age > 60', features: ['array'], ...QUICK }, SPARK);
  expect(model.summary.rows.train).toBe(columns.spark['user.age'].filter((age) => age !== null).length);
  const { message } = await failureOf(train({ label: 'label', features: ['user'] }, SPARK));
  expect(message).toBe('"user" is a struct. Name its fields instead: "user.age".');
});

test("a formula's dot takes Spark's vectors, and lists and fields only by name", async () => {
  const fit = (formula) =>
    train(
      { split: 'none', stages: [{ RFormula: { formula, handleInvalid: 'skip' } }, 'LogisticRegression'] },
      SPARK,
    );
  const model = await fit('label ~ . + user.age');
  expect(names(model).sort()).toEqual(['gappy', 'user.age']);
  expect(messages(model, 'column-left-out').join()).toContain('struct: "array". Name them');
});

test('"No column is left" gives the cause for each', async () => {
  const files = fileOf(
    'a.parquet',
    parquetOf({ y: [0, 1], tags: [['a'], []], id: [1, 2], __index_level_0__: [5, 3] }),
  );
  const { message } = await failureOf(train({ label: 'y', ignore: ['id'], split: 'none' }, files));
  expect(message).toContain('"tags" is left out: it is a list of something other than numbers');
  expect(message).toContain('"id" is left out: it is listed under ignore');
  expect(message).toContain('"__index_level_0__" is left out: it is a data frame\'s index');
  expect(message).not.toContain('test files');
});

describe("a data frame's index", () => {
  const csv = (header, cells) =>
    `${header}\n${Array.from({ length: 40 }, (_, row) => `${cells(row)},${(row * 7) % 11},${row % 2}\n`).join('')}`;

  test.each([
    ['after concat', ',x,y', (row) => row % 10, 0],
    ['read back twice', ',Unnamed: 0.1,Unnamed: 0,x,y', (row) => `${row},${row % 7},${(row * 13) % 17}`, 0],
    ['of two levels', ',,x,y', (row) => `${row % 3},${row % 5}`, 0],
    ["of R's", '"","x","y"', (row) => `"${(row * 13) % 17}"`, 0],
    ['of names', ',x,y', (row) => `car ${row % 4}`, 1],
  ])('is left out of CSV %s', async (_, header, cells, warnings) => {
    const model = await train({ label: 'y', ...QUICK }, fileOf('a.csv', csv(header, cells)));
    expect(names(model)).toEqual(['x']);
    expect(messages(model, 'index-left-out')).toHaveLength(warnings);
  });

  test('is not the first column of a file without a header', async () => {
    const model = await train(
      { label: '_c2', ...QUICK },
      fileOf(
        'a.csv',
        csv('1,1,1', (row) => row % 10),
      ),
    );
    expect(names(model)).toEqual(['_c0', '_c1']);
  });

  test('is left out with a warning if it has a name, and is used if it is named', async () => {
    const files = { data: join(FOLDER, 'pandas-index.parquet') };
    const model = await train({ label: 'y', ...QUICK }, files);
    expect(names(model)).toEqual(['x']);
    expect(messages(model, 'index-left-out')).toEqual([expect.stringContaining('"region"')]);
    expect(names(await train({ label: 'y', features: ['x', 'region'], ...QUICK }, files))).toEqual([
      'x',
      'region',
    ]);
  });
});
