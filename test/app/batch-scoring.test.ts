// Upload to `score` with the storage SDK, and find the result in `predictions`.
import { gunzipSync, gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ingest } from '../../shared/app/runs/ingest.ts';
import { azureStorage } from '../../shared/engine/storage/azure-storage.ts';
import { csvOf, rowsOfCsv, shopRows } from '../batch/support.ts';
import { eventually, startApp } from '../support/app.ts';
import { jsonLinesOf, tableOfRecords, workbookOf, zstdOf } from '../support/archives.ts';

const PIPELINE = `
label: paid
split: none
promote: always
stages:
  - RFormula: { formula: paid ~ price + count + colour }
  - LogisticRegression: { regParam: 0.01 }
`;
const ROWS = shopRows(400);
let app;
let training;

beforeAll(async () => {
  app = await startApp({ env: { BLOBFIT_SHARD_MB: '0.003' } });
  await app.upload('data/shop/sales.csv', csvOf(ROWS.slice(0, 100)));
  await app.upload('pipelines/shop.yaml', PIPELINE);
  training = await app.finished('shop-train-1');
});
afterAll(() => app?.stop());

async function score(path, content) {
  const runs = async () => (await app.runs(path.split('/')[1])).filter(({ trigger }) => trigger === path);
  const earlier = (await runs()).length;
  await app.upload(path, content);
  return app.finished(await eventually('a scoring run', async () => (await runs()).at(-1 - earlier)?.id));
}

test("a file comes out with the endpoint's answers, and its run leaves nothing behind", async () => {
  const cached = await app.list('work/cache/');
  const run = await score('score/shop/2025/may sales.csv.gz', gzipSync(csvOf(ROWS)));
  const output = 'predictions/shop/2025/may sales.csv.gz';
  expect(run).toMatchObject({ kind: 'score', status: 'succeeded', version: 1 });
  expect(run.scoring).toMatchObject({ output, rows: 400, metrics: { rows: 400 }, warnings: [] });

  const { predictions } = (await app.predict('shop', ROWS)).body;
  expect(
    rowsOfCsv(gunzipSync(await app.download(output))).map((row) => [
      row.id,
      row.prediction,
      row.probability_1,
    ]),
  ).toEqual(
    predictions.map(({ prediction, probability }, id) => [id, prediction, probability[1]].map(String)),
  );
  expect((await app.blob(output).getProperties()).contentType).toBe('application/gzip');
  await eventually('blobfit dev to tell', () => app.output.stdout.includes(`by version 1 into ${output}`));
  await eventually('the scratch blobs to go', async () => (await app.list('work/scratch/')).length === 0);
  expect(await app.list('work/cache/')).toEqual(cached);
});

test('a workbook and JSON Lines in zstd come out under names that tell their format', async () => {
  const rows = ROWS.slice(0, 20);
  const [sheet, lines] = await Promise.all([
    score('score/shop/june.xlsx', workbookOf({ June: tableOfRecords(rows) })),
    score('score/shop/june.jsonl.zst', zstdOf(jsonLinesOf(rows))),
  ]);
  const outputs = [sheet.scoring.output, lines.scoring.output];
  expect(outputs).toEqual(['predictions/shop/june.xlsx.csv', 'predictions/shop/june.jsonl.zst.jsonl']);
  const [csv, json] = (await Promise.all(outputs.map((output) => app.download(output)))).map(String);
  const expected = (await app.predict('shop', rows)).body.predictions.map(
    ({ probability }) => probability[1],
  );
  expect(rowsOfCsv(csv).map((row) => Number(row.probability_1))).toEqual(expected);
  expect(json.match(/.+/g).map((line) => JSON.parse(line).probability_1)).toEqual(expected);
});

test('a repeated event starts nothing, and a new upload replaces the result', async () => {
  const first = await score('score/shop/day.csv', csvOf(ROWS.slice(0, 100)));
  expect(first.scoring.metrics.auc).toBe(training.summary.metrics.train.auc);
  const launched = [];
  const services = {
    storage: azureStorage({ AzureWebJobsStorage: app.connectionString }),
    launch: async (run) => launched.push(run),
    settings: {},
  };
  const event = (path) => ingest({ container: 'score', path }, services);
  await app.upload('score/shop/folder', '');
  await app.upload('score/shop/_SUCCESS', 'done');
  expect(await event('shop/day.csv')).toEqual({ run: first.id });
  for (const path of ['shop/folder', 'shop/_SUCCESS', 'shop/gone.csv'])
    expect(await event(path)).toHaveProperty('ignored');
  expect(launched).toEqual([]);

  expect((await score('score/shop/day.csv', csvOf(ROWS.slice(0, 9)))).id).not.toBe(first.id);
  expect(rowsOfCsv(await app.download('predictions/shop/day.csv'))).toHaveLength(9);
});

test('no model, or a bad cell, is a failed run and no output', async () => {
  const [unknown, bad] = await Promise.all([
    score('score/nobody/a.csv', csvOf(ROWS)),
    score('score/shop/bad.csv', csvOf(ROWS.with(350, { ...ROWS[350], price: 'free' }))),
  ]);
  expect(unknown).toMatchObject({ status: 'failed', error: { code: 'no-model', file: 'a.csv' } });
  expect(bad).toMatchObject({ status: 'failed', error: { file: 'bad.csv', line: 352, column: 'price' } });
  expect(await app.list('predictions/')).not.toContainEqual(expect.stringMatching(/bad|nobody/));
});
