import { randomBytes } from 'node:crypto';
import { BlobServiceClient, ContainerSASPermissions } from '@azure/storage-blob';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { writeParquet } from '../../shared/data/formats/parquet/write.ts';
import { blobClient, eventually, startInstance } from '../support/app.ts';
import {
  connectionStringFor,
  DEVELOPMENT_ACCOUNT,
  DEVELOPMENT_KEY,
  startAzurite,
} from '../support/azurite.ts';
import { CHURN_ROW, churnCsv, churnPipeline, churnRows, toCsv } from '../support/synthetic.ts';
import { tableOf } from '../support/tables.ts';

const PARTNER_KEY = randomBytes(32).toString('base64');
const EXPORTS = 'wasbs://exports@partner.blob.core.windows.net';

let azurite;
let app;
let own;
let partner;
let signatures;

beforeAll(async () => {
  azurite = await startAzurite({
    env: { AZURITE_ACCOUNTS: `${DEVELOPMENT_ACCOUNT}:${DEVELOPMENT_KEY};partner:${PARTNER_KEY}` },
  });
  const partnerConnection = connectionStringFor(azurite.endpoints, 'partner', PARTNER_KEY);
  const { containerClient } =
    await BlobServiceClient.fromConnectionString(partnerConnection).createContainer('exports');
  const sasUrl = (lifetime) =>
    containerClient.generateSasUrl({
      permissions: ContainerSASPermissions.parse('rl'),
      expiresOn: new Date(Date.now() + lifetime),
    });
  const [valid, expired] = [await sasUrl(3_600_000), await sasUrl(-3_600_000)];
  signatures = [valid, expired].map((url) => new URL(url).searchParams.get('sig'));
  own = blobClient(azurite.connectionString);
  partner = blobClient(partnerConnection);
  app = await startInstance(azurite.connectionString, {
    env: {
      BLOBFIT_ALLOWED_ACCOUNTS: `partner=${azurite.endpoints.blob}/partner`,
      BLOBFIT_SAS_PARTNER: valid,
      BLOBFIT_SAS_PARTNER_OLD: expired,
    },
  });
});
afterAll(async () => {
  await app?.stop();
  await azurite?.stop();
});

const outside = (path, setting, more = '') =>
  churnPipeline({ more: `source: { path: "${EXPORTS}/${path}", access: { sas: ${setting} } }\n${more}` });

function parquetOf(rows) {
  const columns = Object.keys(rows[0]).map((name) => [
    name,
    [typeof rows[0][name] === 'string' ? 'string' : 'double', rows.map((row) => row[name])],
  ]);
  return writeParquet([tableOf(Object.fromEntries(columns))]);
}

test('a glob in another account is trained on when the pipeline is saved, and on request', async () => {
  await partner.upload('exports/churn/2024-01.csv', churnCsv(200, 1));
  await partner.upload('exports/churn/2024-02.csv', churnCsv(100, 2));
  await partner.upload('exports/churn/2023-12.csv', churnCsv(50, 3));
  await app.request('PUT', 'pipelines/glob', outside('churn/2024-*.csv', 'BLOBFIT_SAS_PARTNER'));
  expect(await app.finished('glob-train-1')).toMatchObject({ version: 1, summary: { rows: { read: 300 } } });
  expect((await app.predict('glob', CHURN_ROW)).body.predictions[0].prediction).toBe('yes');

  await partner.upload('exports/churn/2024-03.csv', churnCsv(70, 4));
  const { body } = await app.request('POST', 'pipelines/glob/runs');
  expect(await app.finished(body.id)).toMatchObject({ version: 2, summary: { rows: { read: 370 } } });
});

test("a relative test path lies beside a source's lone file", async () => {
  const pipeline = outside('churn/2024-01.csv', 'BLOBFIT_SAS_PARTNER', 'test: { path: 2023-12.csv }');
  await own.upload('pipelines/lone.yaml', pipeline);
  expect((await app.finished('lone-train-1')).summary.rows).toMatchObject({ train: 200, test: 50 });
});

test('an expired SAS fails the run by the name of its setting', async () => {
  await own.upload('pipelines/expired.yaml', outside('churn/', 'BLOBFIT_SAS_PARTNER_OLD'));
  const { status, error } = await app.finished('expired-train-1');
  expect([status, error.message]).toEqual(['failed', expect.stringContaining('BLOBFIT_SAS_PARTNER_OLD')]);
});

test('no signature reaches a run record, a model, a report, a work blob or the log', async () => {
  const paths = [...(await own.list('models/')), ...(await own.list('work/'))];
  expect(paths.join()).toMatch(/model\.json.*report\.html/);
  const texts = [
    ...(await Promise.all(paths.map(own.download))).map(String),
    JSON.stringify((await app.request('GET', 'runs')).body),
    app.output.stdout,
    app.output.stderr,
  ];
  const secrets = signatures.flatMap((signature) => [signature, encodeURIComponent(signature)]);
  expect(texts.filter((text) => secrets.some((secret) => text.includes(secret)))).toEqual([]);
});

test("Spark's partitioned output, part CSV and part Parquet, gives the model of one clean file", async () => {
  const rows = churnRows(400);
  const part = (plan) => rows.filter((row) => row.plan === plan).map(({ plan: _, ...rest }) => rest);
  const files = {
    'plan=basic': '',
    'plan=basic/part-00000.csv': toCsv(part('basic')),
    'plan=basic/.part-00000.csv.crc': 'crc',
    'plan=basic/part-00001.csv': '',
    'plan=plus/part-00000.snappy.parquet': parquetOf(part('plus')),
    'plan=pro/part-00000.csv': toCsv(part('pro').map(({ calls, ...rest }) => ({ CALLS: calls, ...rest }))),
    '_temporary/0/part-00009.csv': churnCsv(10, 9),
    _SUCCESS: '',
  };
  const pipeline = churnPipeline({ more: 'split: none' });
  await own.upload('data/clean/all.csv', toCsv(rows));
  await own.upload('pipelines/clean.yaml', pipeline);
  await own.upload('pipelines/spark.yaml', pipeline);
  for (const [path, content] of Object.entries(files)) await own.upload(`data/spark/${path}`, content);

  const clean = await app.finished('clean-train-1');
  // On a slow machine the first run may have begun before the last file came.
  const whole = await eventually('a run on all files', async () =>
    (await app.runs('spark')).find((run) => run.finishedAt && run.summary?.rows.train === rows.length),
  );
  expect(whole.summary.objective).toBeCloseTo(clean.summary.objective, 8);
  const probability = async (name) =>
    (await app.predict(name, CHURN_ROW, name === 'spark' ? `?version=${whole.version}` : '')).body
      .predictions[0].probability[1];
  expect(await probability('spark')).toBeCloseTo(await probability('clean'), 5);
});

test('a corrupt Parquet file fails its run by name, and the next run succeeds', async () => {
  const sound = Buffer.from(parquetOf(churnRows(300)));
  // The footer stays whole, so the fault is met in the decoder.
  await own.upload('data/corrupt/churn.parquet', Buffer.from(sound).fill(0xff, 30, 400));
  await own.upload('pipelines/corrupt.yaml', churnPipeline());
  const { status, error } = await app.finished('corrupt-train-1');
  expect([status, error.message]).toEqual([
    'failed',
    expect.stringMatching(/"churn\.parquet" cannot be read as Parquet/),
  ]);

  await own.upload('data/corrupt/churn.parquet', sound);
  const mended = await eventually('a run to succeed', async () =>
    (await app.runs('corrupt')).find((run) => run.status === 'succeeded'),
  );
  expect(mended).toMatchObject({ version: 1, summary: { rows: { read: 300 } } });
});
