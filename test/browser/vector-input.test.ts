import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startApp } from '../support/app.ts';
import { launchBrowser } from '../support/browser.ts';
import { fixtureFile } from '../support/files.ts';
import { openConsole } from './console-support.ts';

let app;
let browser;
beforeAll(async () => {
  [app, browser] = await Promise.all([startApp(), launchBrowser()]);
});
afterAll(() => Promise.all([browser.close(), app.stop()]));

test('the predict form sends a vector as a list, and marks one of another size', async () => {
  await app.upload('data/vectors/a.parquet', readFileSync(fixtureFile('parquet/nested/spark.parquet')));
  await app.request('PUT', 'pipelines/vectors', 'label: label\nfeatures: [features, user.age]\ntune: none');
  await app.finished((await app.request('POST', 'pipelines/vectors/runs')).body.id);
  const { inputs, example } = (await app.request('GET', 'models/vectors')).body;
  expect(inputs).toContainEqual({ name: 'features', type: 'vector', size: 5 });

  const { page, press } = await openConsole(browser, app.api, '#/models/vectors/predict');
  await page.getByText('list of 5 numbers').waitFor();
  const [response] = await Promise.all([page.waitForResponse(/\/predict/), press('Predict')]);
  expect(response.status()).toBe(200);
  await page.getByText(`"features":${JSON.stringify(example.features)}`).waitFor();

  await page.getByLabel('features').fill('[1, 2]');
  await press('Predict');
  await page.getByText('holds 2 numbers').first().waitFor();
  expect(await page.getByLabel('features').getAttribute('aria-invalid')).toBe('true');
});
