import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startApp } from '../support/app.ts';
import { blobfit, blobfitJson } from '../support/command.ts';
import { scratchFolder } from '../support/files.ts';
import { CHURN_ROW, churnCsv, churnPipeline } from '../support/synthetic.ts';

let app;
beforeAll(async () => {
  app = await startApp();
});
afterAll(() => app?.stop());

function project(pipeline) {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'parts/year=2026'), { recursive: true });
  const files = {
    'churn.yaml': pipeline,
    'parts/a.csv': churnCsv(300, 1),
    'parts/b.csv': churnCsv(200, 2),
    'parts/_SUCCESS': '',
    'held.csv': churnCsv(100, 3),
  };
  for (const [path, content] of Object.entries(files)) writeFileSync(join(cwd, path), content);
  return { cwd, env: { AzureWebJobsStorage: app.connectionString } };
}

test('uploads a folder and test files, and follows the one run to the same model as a local one', async () => {
  const options = project(churnPipeline({ more: 'test: { path: test/ }' }));
  const run = await blobfitJson(['push', 'churn.yaml', 'parts', '--test', 'held.csv'], options);
  expect(run).toMatchObject({
    id: 'churn-train-1',
    status: 'succeeded',
    version: 1,
    summary: { rows: { train: 500, test: 100 } },
  });
  expect(await app.list('data/churn/')).toEqual([
    'data/churn/a.csv',
    'data/churn/b.csv',
    'data/churn/test/held.csv',
  ]);
  expect(
    await blobfitJson(
      ['train', 'churn.yaml', '--data', 'parts', '--test', 'held.csv', '--out', 'model'],
      options,
    ),
  ).toEqual(run.summary);
  expect((await blobfit(['push', 'churn.yaml'], options)).stdout).toMatch(/version 1 is live\n.* unchanged/);
  await blobfitJson(['push', 'churn.yaml', 'parts/b.csv', '--replace'], options);
  expect(await app.list('data/churn/')).toEqual(['data/churn/b.csv', 'data/churn/test/held.csv']);
});

test('publishes a trained model with its report', async () => {
  const options = project(churnPipeline());
  await blobfitJson(['train', 'churn.yaml', '--data', 'parts', '--out', 'model'], options);
  expect(await blobfitJson(['push', 'model', '--name', 'local'], options)).toEqual({
    name: 'local',
    version: 1,
  });
  writeFileSync(join(options.cwd, 'row.json'), JSON.stringify(CHURN_ROW));
  const offline = await blobfitJson(['predict', 'model', 'row.json'], options);
  expect((await app.predict('local', CHURN_ROW)).body).toEqual({ ...offline, model: 'local' });
  expect((await app.request('GET', 'models/local/versions/1/report')).status).toBe(200);
});

test("ends with a failed run's cause, and uploads nothing for a pipeline that can't be read", async () => {
  const failed = await blobfit(
    ['push', 'churn.yaml', 'parts', '--name', 'failing'],
    project(churnPipeline({ terms: 'age' })),
  );
  expect(failed).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('no column "age"') });
  const refused = await blobfit(['push', 'churn.yaml', 'parts', '--name', 'refused'], project('lable: x'));
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('churn.yaml, line 1') });
  expect(await app.list('data/refused/')).toEqual([]);
});

test('a pipeline without data is saved at once', async () => {
  const { code, stdout } = await blobfit(['push', 'churn.yaml', '--name', 'early'], project(churnPipeline()));
  expect([code, stdout]).toEqual([0, expect.stringContaining('runs when files arrive in data/early/')]);
  expect(await app.list('pipelines/early')).toEqual(['pipelines/early.yaml']);
});

test.each([
  ['source: { path: "*.parquet" }', ['held.csv'], 'would not match'],
  ['source: { path: "wasbs:///churn/" }', ['held.csv'], 'from a URL'],
  ['source: { path: "wasbs:///churn/?sig=secret" }', [], 'carries a SAS'],
])('%s is refused before anything is sent', async (more, data, cause) => {
  const pushed = await blobfit(
    ['push', 'churn.yaml', ...data, '--name', 'unsent'],
    project(churnPipeline({ more })),
  );
  expect(pushed).toMatchObject({ code: 1, stderr: expect.stringContaining(cause) });
  expect([await app.list('data/unsent/'), await app.list('pipelines/unsent')]).toEqual([[], []]);
});
