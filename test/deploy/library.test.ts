import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { csvChunks } from '../../examples/examples.ts';
import { hvacReadings } from '../../examples/hvac.ts';
import { loadModel, predict, train, UserError } from '../../library/index.ts';
import { createContainers } from '../../shared/engine/storage/azure-storage.ts';
import { loopbackCertificate } from '../engine/storage/certificate.ts';
import { startAzurite } from '../support/azurite.ts';
import { contentsOf, loadedWith } from '../support/bundles.ts';
import { blobfit, blobfitJson } from '../support/command.ts';
import { ROOT } from '../support/files.ts';
import { trainingEntries } from '../support/import-graph.ts';

const PIPELINE = join(ROOT, 'examples/hvac.yaml');
const ROWS = [
  { System: 20, SystemAge: 25 },
  { System: 3, SystemAge: 7 },
];

const folder = mkdtempSync(join(tmpdir(), 'blobfit-test-'));
const [data, out] = [join(folder, 'readings.csv'), join(folder, 'model')];
const steps = new Set();
let trained;

beforeAll(async () => {
  writeFileSync(data, Buffer.concat([...csvChunks(hvacReadings({ rows: 1000 }))]));
  trained = await train(PIPELINE, { data, out, onProgress: (step) => steps.add(step) });
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

test('train and predict give what the commands give', async () => {
  const theirs = join(folder, 'theirs');
  expect(trained.summary).toEqual(await blobfitJson(['train', PIPELINE, '--data', data, '--out', theirs]));
  expect(trained.report).toBe(readFileSync(join(out, 'report.html'), 'utf8'));
  expect(steps).toContain('train');
  expect(trained.model).toMatchObject({ name: 'hvac', version: 1, classes: [0, 1], positive: 1 });
  expect(trained.model.inputs.map(({ name }) => name)).toEqual(['System', 'SystemAge']);

  writeFileSync(join(folder, 'rows.json'), JSON.stringify(ROWS));
  const expected = await blobfitJson(['predict', theirs, join(folder, 'rows.json'), '--explain']);
  expect(predict(trained.model, ROWS, { explain: true })).toEqual(expected);
});

test('a model loads from its folder, its file or its bytes', async () => {
  const file = join(out, 'model.json');
  for (const source of [out, file, readFileSync(file)]) {
    expect(predict(await loadModel(source), ROWS[1])).toEqual(predict(trained.model, [ROWS[1]]));
  }
});

test('a model says its task, and may be asked for as one of several', async () => {
  const { model, summary } = await train({ label: 'ActualTemp', task: 'regression', tune: 'none' }, { data });
  expect([model.task, summary.task]).toEqual(['regression', 'regression']);
  expect(model).not.toHaveProperty('classes');
  const stages = [{ RFormula: { formula: 'ActualTemp ~ SystemAge' } }, { LinearRegression: {} }];
  const figure = expect.any(Number);
  expect((await train({ stages }, { data, task: 'regression' })).summary.coefficients).toEqual(
    ['SystemAge', '(Intercept)'].map((feature) => ({
      feature,
      coefficient: figure,
      standardError: figure,
      tValue: figure,
      pValue: figure,
    })),
  );
  expect((await loadModel(out, { task: ['regression', 'classification'] })).task).toBe('classification');
});

test('a pipeline may be an object, and a row may hold dates and big integers', async () => {
  const lines = Array.from({ length: 240 }, (_, row) => {
    const at = new Date(Date.UTC(2024, 0, 1, row));
    return `${at.toISOString()},${row % 7},${at.getUTCHours() > 11 !== (row % 5 === 0)}`;
  });
  writeFileSync(join(folder, 'times.csv'), ['at,size,late', ...lines].join('\n'));
  const pipeline = {
    prepare: [{ derive: { hour: 'hour(at)' } }],
    stages: [{ RFormula: { formula: 'late ~ hour + size' } }, { LogisticRegression: {} }],
  };
  const { model } = await train(pipeline, { data: join(folder, 'times.csv') });
  expect(predict(model, { at: new Date('2024-05-01T21:30:00+02:00'), size: 3n })).toEqual(
    predict(model, { hour: 19, size: 3 }),
  );
  expect(() => predict(model, { at: new Date('never'), size: 3 })).toThrow(
    'column "at" holds "Invalid Date"',
  );
});

test.each([
  ['has no column "SystemAge"', () => predict(trained.model, { System: 1 })],
  ['Row 2 must be an object', () => predict(trained.model, [ROWS[0], [20, 25]])],
  ['await loadModel', () => predict(loadModel(out), ROWS)],
  ['there is no such file', () => loadModel(folder)],
  ['is damaged', () => loadModel(Buffer.from('{'))],
  ['Give loadModel a path', () => loadModel(undefined)],
  ['Give loadModel a path', () => loadModel({ name: 'hvac', account: 'acme' })],
  ['Give loadModel a path', () => loadModel({ name: 'hvac', connectionString: undefined })],
  ['connection string is not valid', () => loadModel({ name: 'hvac', connectionString: 'AccountKey' })],
  [
    "is for classification, not regression. Pass { task: 'classification' }",
    () => loadModel(out, { task: 'regression' }),
  ],
  ['or set task in the pipeline', () => train(PIPELINE, { data, task: 'regression' })],
  ['Give task as one of', () => loadModel(out, { task: 'toString' })],
  ['where the files are', () => train(PIPELINE)],
  ['label', () => train({ lable: 'x' }, { data })],
])('a mistake gets a UserError: %s', async (message, mistake) => {
  const error = await Promise.resolve()
    .then(mistake)
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UserError);
  expect(error.message).toContain(message);
});

describe('from a storage account', () => {
  async function publish(connectionString, env) {
    const options = { env: { AzureWebJobsStorage: connectionString, ...env } };
    expect(await blobfit(['push', out], options)).toMatchObject({ code: 0 });
  }

  test('by connection string, live or by version', async () => {
    const { connectionString, stop } = await startAzurite();
    onTestFinished(stop);
    await createContainers({ AzureWebJobsStorage: connectionString });
    await publish(connectionString);
    for (const version of [undefined, 1]) {
      const model = await loadModel({ name: 'hvac', version, connectionString });
      expect(predict(model, ROWS)).toEqual(predict(trained.model, ROWS));
    }
    await expect(loadModel({ name: 'hvac', version: 2, connectionString })).rejects.toThrow(
      'has no version 2',
    );
    await expect(loadModel({ name: '../work', connectionString })).rejects.toThrow('cannot name');
  });

  test('by credential, in a program that then ends by itself', async () => {
    const [cert, key] = Object.entries(loopbackCertificate()).map(([name, pem]) => {
      writeFileSync(join(folder, `${name}.pem`), pem);
      return join(folder, `${name}.pem`);
    });
    const azurite = await startAzurite({ args: ['--oauth', 'basic', '--cert', cert, '--key', key] });
    onTestFinished(azurite.stop);
    const env = { NODE_EXTRA_CA_CERTS: cert };
    const run = (program) =>
      promisify(execFile)(process.execPath, ['--input-type=module', '--eval', program], {
        cwd: ROOT,
        env: { ...process.env, ...env },
      });
    await run(`
      import { BlobServiceClient } from '@azure/storage-blob';
      await BlobServiceClient.fromConnectionString('${azurite.connectionString}').createContainer('models');`);
    await publish(azurite.connectionString, env);

    // Azurite checks a token's claims, though not its signature.
    const now = Math.floor(Date.now() / 1000);
    const claims = {
      aud: 'https://storage.azure.com',
      iss: 'https://sts.windows.net/tenant/',
      iat: now,
      nbf: now - 60,
      exp: now + 3600,
    };
    const parts = [{ alg: 'HS256', typ: 'JWT' }, claims, 'unsigned'];
    const token = parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.');
    const { stdout } = await run(`
      import { loadModel, predict } from '${pathToFileURL(join(ROOT, 'dist/library.js'))}';
      const credential = { getToken: async () => ({ token: '${token}', expiresOnTimestamp: Infinity }) };
      const account = '${azurite.endpoints.blob}/devstoreaccount1';
      const model = await loadModel({ name: 'hvac', account, credential });
      console.log(JSON.stringify(predict(model, ${JSON.stringify(ROWS)})));`);
    expect(JSON.parse(stdout)).toEqual(predict(trained.model, ROWS));
  });
});

test('importing the library loads no training, Parquet, chart or storage SDK code', async () => {
  const { sources } = contentsOf(loadedWith('dist/library.js'));
  expect(sources).toContain('shared/model/predictor.ts');
  const training = (await trainingEntries()).all;
  const packages = new Set(sources.flatMap((source) => source.match(/node_modules\/([^/]+)/)?.[1] ?? []));
  expect(sources.filter((source) => training.includes(source))).toEqual([]);
  expect([...packages].sort()).toEqual(['fastest-levenshtein', 'lru-cache']);
});
