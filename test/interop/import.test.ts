import { cpSync, existsSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { arrayOf, DOUBLE, STRING, vectorField } from '../../shared/data/formats/spark-ml/write-data.ts';
import { storeVector } from '../../shared/data/table/stored-vector.ts';
import { startApp } from '../support/app.ts';
import { blobfit, blobfitJson } from '../support/command.ts';
import { fixtureFile, scratchFolder } from '../support/files.ts';
import { recorded } from '../support/recorded.ts';
import { expectImportToMatch, IMPORT_CASES, importFolder } from './imports.ts';
import { assembler, feature, savedFolder, select, summing } from './saved-folders.ts';
import { expectSameScores } from './synthetic.ts';

const margin = (predictor, row) => predictor.predict([row]).predictions[0].rawPrediction[1];

describe.each(['spark-2', 'spark-4'])('models that %s saved', (spark) => {
  const { saved } = recorded(`import-${spark}`);

  test.each(Object.keys(saved).filter((name) => name in IMPORT_CASES))('%s', async (name) => {
    await expectImportToMatch(fixtureFile(`${spark}/${name}`), name, saved[name]);
  });
});

test('an unsupported stage is named', async () => {
  await expect(importFolder(fixtureFile('spark-4/unsupported'))).rejects.toThrow(
    /can't run: PolynomialExpansion/,
  );
});

test("Spark 2.0's coefficients, with Spark 2's buckets", async () => {
  const { spark2Buckets } = JSON.parse(readFileSync(fixtureFile('reference/expected.json'), 'utf8')).hvac;
  const entries = Object.entries(spark2Buckets).sort(([, a], [, b]) => a - b);
  const weights = entries.map(([word]) => Number(word));
  const coefficients = storeVector(2 ** 18, weights, { indices: entries.map(([, bucket]) => bucket) });
  const stages = [
    feature('Tokenizer', { inputCol: 'text', outputCol: 'words' }),
    feature('HashingTF', { inputCol: 'words', outputCol: 'features' }),
    { ...summing(0), data: [['intercept', DOUBLE, 0.5], vectorField('coefficients', coefficients)] },
  ];
  const { predictor } = await importFolder(
    savedFolder(stages.map((stage) => ({ ...stage, sparkVersion: '2.0.2' }))),
  );
  for (const [text] of entries) expect(margin(predictor, { text })).toBe(Number(text) + 0.5);
});

describe('input types', () => {
  const indexer = (inputCol, labels) =>
    feature('StringIndexerModel', { inputCol, outputCol: 'v' }, [
      ['labelsArray', arrayOf(arrayOf(STRING)), [labels]],
    ]);
  const imputer = (surrogate) =>
    feature('ImputerModel', { inputCol: 'a', outputCol: 'v' }, [['a', DOUBLE, surrogate]]);
  const importing = (stages, types) =>
    importFolder(savedFolder([...stages, assembler('v'), summing(1)]), types);

  test.each([
    ['a * 2', 'double'],
    ['log1p(coalesce(a, 0))', 'double'],
    ['a div 2', 'long'],
    ["a = 'Oslo'", 'string'],
    ["CASE a WHEN 'Oslo' THEN 1 ELSE 0 END", 'string'],
    ['if(a, 1, 0)', 'boolean'],
    ['NOT a', 'boolean'],
    ['hour(a)', 'timestamp'],
    ["a > '2020-01-01'", 'timestamp'],
    ["year(date_add(DATE '2020-01-01', a))", 'int'],
    ['length(a)', 'string', 'assumed'],
    ["year(to_date(a, 'yyyyMMdd'))", 'string', 'assumed'],
    ['length(a + 1)', 'double', 'assumed'],
    ['a IS NULL', 'double', 'assumed'],
  ])('%s reads a %s', async (expression, type, assumed) => {
    const { predictor, warnings } = await importing([select(`${expression} AS v`)]);
    expect(predictor.model.inputs).toEqual([{ name: 'a', type }]);
    expect(warnings.map(({ code }) => code)).toEqual(assumed ? ['assumed-types'] : []);
    expect(predictor.model.example).toHaveProperty('a');
  });

  test.each([
    [['2.0', '1.0'], 1],
    [['2', '1'], 1],
    [['02', '01'], '01'],
    [['1.0', '1.00'], '1.00'],
    [['false', 'true'], 'True'],
  ])('the labels %j know %j', async (labels, a) => {
    const { predictor, warnings } = await importing([indexer('a', labels)]);
    expect(margin(predictor, { a })).toBe(1);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['string(a)', ['2.0', '1.0'], 'double'],
    ["coalesce(a, 'none')", ['Oslo', 'none'], 'string'],
    ["coalesce(a, 'none')", ['1.0', 'none'], 'string', 'assumed'],
  ])('%s with the labels %j reads a %s', async (expression, labels, type, assumed) => {
    const { predictor, warnings } = await importing([select(`${expression} AS t`), indexer('t', labels)]);
    expect(predictor.model.inputs).toEqual([{ name: 'a', type }]);
    expect(warnings.map(({ code }) => code)).toEqual(assumed ? ['assumed-types'] : []);
  });

  test("an Imputer's fraction depends on the type, so the guess is reported and can be settled", async () => {
    const guessed = await importing([imputer(2.75)]);
    expect(guessed.warnings[0].message).toContain('--types a=double');
    expect(margin(guessed.predictor, { a: null })).toBe(2.75);
    const settled = await importing([imputer(2.75)], [{ name: 'A', type: 'int' }]);
    expect(settled.warnings).toEqual([]);
    expect(margin(settled.predictor, { a: null })).toBe(2);
  });

  test('a type that does not fit, or is for no input, is refused', async () => {
    await expect(importing([imputer(2)], [{ name: 'a', type: 'string' }])).rejects.toThrow(
      /--types a=string/,
    );
    await expect(importing([imputer(2)], [{ name: 'b', type: 'int' }])).rejects.toThrow(/"b"/);
  });
});

test.each([
  [
    'words as an input',
    [feature('HashingTF', { inputCol: 'words', outputCol: 'features', numFeatures: 2 }), summing(2)],
    /starts from "words"/,
  ],
  ['an estimator', [feature('StringIndexer', { inputCol: 'a' }), summing(1)], /has not been fitted/],
  ['no classifier', [assembler('a')], /no LogisticRegressionModel/],
  [
    'a vector among the inputs',
    [assembler('a', 'b'), summing(5)],
    /make 2 features, but the learner takes 5/,
  ],
  [
    'a stage after the classifier',
    [assembler('a'), summing(1), select('1 AS b')],
    /SQLTransformer .* comes after/,
  ],
  ['SQL across rows', [select('avg(a) AS v'), assembler('v'), summing(1)], /SQLTransformer .*aggregate/],
  [
    'an encoder of unknown width',
    [feature('OneHotEncoder', { inputCol: 'a', outputCol: 'features' }), summing(1)],
    /how many categories "a"/,
  ],
])('%s is refused', async (_, stages, message) => {
  await expect(importFolder(savedFolder(stages))).rejects.toThrow(message);
});

test('a model that drops rows in Spark is told apart', async () => {
  const filter = feature('SQLTransformer', { statement: 'SELECT * FROM __THIS__ WHERE b > 0' });
  const { predictor, warnings } = await importFolder(savedFolder([filter, assembler('a'), summing(1)]));
  expect(warnings).toMatchObject([{ code: 'rows-not-dropped' }]);
  expect(margin(predictor, { a: 3 })).toBe(3);
});

test.each([
  ['lost', (file) => rmSync(file)],
  ['cut short', (file) => truncateSync(file, 40)],
  ['overwritten', (file) => writeFileSync(file, '{}')],
])('any file that is %s gives an error that says where', async (_, damage) => {
  const source = fixtureFile('spark-4/formula');
  const folder = scratchFolder();
  cpSync(source, folder, { recursive: true });
  // A formula's levels are all that is needed of the stages inside it.
  const isRead = (path) =>
    path.includes('part-') && !/pipelineModel.stages.\d+_(?!StringIndexer|strIdx).*data.part/.test(path);
  const files = readdirSync(source, { recursive: true }).filter(isRead);
  expect(files.length).toBeGreaterThan(10);
  for (const file of files) {
    damage(join(folder, file));
    const error = await importFolder(folder).catch((thrown) => thrown);
    expect([file, error.name, error.message]).toEqual([file, 'UserError', expect.stringContaining('saved')]);
    cpSync(join(source, file), join(folder, file));
  }
});

describe('blobfit import', () => {
  test('writes a model that push publishes and the endpoint serves', async () => {
    const [app, out] = [await startApp(), scratchFolder()];
    onTestFinished(() => app.stop());
    await blobfit(['import', fixtureFile('spark-4/text'), '--out', out, '--name', 'notes']);
    await blobfitJson(['push', out], { env: { AzureWebJobsStorage: app.connectionString } });
    const { body } = await app.predict('notes', IMPORT_CASES.text.rows, '?explain=true');
    expectSameScores(body, recorded('import-spark-4').saved.text, 1e-9);
    const { example } = (await app.request('GET', 'models/notes')).body;
    expect((await app.predict('notes', example)).status).toBe(200);
  });

  test('writes a model that predict takes', async () => {
    const out = scratchFolder();
    const args = [
      'import',
      fixtureFile('spark-4/numbers'),
      '--out',
      out,
      '--types',
      'holes=INT, x=decimal(10,3)',
    ];
    expect(await blobfit(args)).toMatchObject({ code: 0, stdout: expect.stringContaining('holes (int)') });
    writeFileSync(join(out, 'rows.json'), JSON.stringify(IMPORT_CASES.numbers.rows));
    const response = await blobfitJson(['predict', out, join(out, 'rows.json')]);
    expect(response.model).toBe('numbers');
    expectSameScores(response, recorded('import-spark-4').saved.numbers, 1e-9);
  });

  test.each([
    [[fixtureFile('spark-4')], /holds no saved Spark model/],
    [[fixtureFile('spark-4/tuned'), '--types', 'x=money'], /--types can't take "x=money"/],
  ])('writes nothing when it fails', async (args, message) => {
    const out = join(scratchFolder(), 'model');
    expect(await blobfit(['import', ...args, '--out', out])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(message),
    });
    expect(existsSync(out)).toBe(false);
  });
});
