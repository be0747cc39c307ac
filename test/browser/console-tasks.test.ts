// The console with a regressor, with several tasks under one name, and with what the first release stored.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startApp } from '../support/app.ts';
import { launchBrowser, scrollsSideways } from '../support/browser.ts';
import { fixtureFile } from '../support/files.ts';
import { rideCsv, ridePipeline } from '../support/rides.ts';
import { churnCsv } from '../support/synthetic.ts';
import { csvFile, openConsole } from './console-support.ts';

const RELEASED = {
  'model.json': 'models/churn/2/model.json',
  'index.json': 'models/churn/index.json',
  'run.json': 'work/runs/churn/churn-train-2.json',
};

let app;
let browser;
beforeAll(async () => {
  [app, browser] = await Promise.all([startApp({ env: { BLOBFIT_SETTLE_SECONDS: '1' } }), launchBrowser()]);
  for (const [file, path] of Object.entries(RELEASED))
    await app.upload(path, readFileSync(fixtureFile(`released/1/${file}`)));
  await app.upload('data/churn/rows.csv', churnCsv(20));
});
afterAll(() => Promise.all([browser.close(), app.stop()]));

const fourDigits = (value) => String(Number(value.toPrecision(4)));
const cellsOf = (page, name) => page.getByRole('row', { name }).getByRole('cell').allTextContents();
const tilesOf = (page) => page.locator('.tile h3').allTextContents();

test('from a numeric label to a prediction with its interval, and then to classes under the same name', async () => {
  const ui = await openConsole(browser, app.api);
  const { page } = ui;
  const pick = (name) => page.getByRole('radio', { name }).check();
  const task = page.getByLabel('Take it as');
  const pipeline = () => page.locator('pre').first().textContent();
  await ui.choose(csvFile('rides.csv', rideCsv(2000)));
  await ui.press('Upload');
  await pick('pickupArea');
  expect([await task.count(), await pipeline()]).toEqual([0, 'label: pickupArea\n']);
  await pick('passengers');
  expect(await pipeline()).toBe('label: passengers\ntask: classification\n');
  await task.selectOption('A quantity');
  expect(await pipeline()).toBe('label: passengers\ntask: regression\n');
  await pick('fare');
  expect([await task.inputValue(), await page.locator('.caution').count()]).toEqual(['A quantity', 0]);
  await task.selectOption('Classes');
  expect(await page.locator('.caution').textContent()).toContain('each would be a class');
  await task.selectOption('A quantity');
  await ui.press('Train');
  await ui.sees('Version 1 went live');
  expect(await tilesOf(page)).toEqual(['RMSE', 'MAE', 'R²']);

  await ui.follow('Try a prediction');
  await ui.press('Predict');
  await ui.sees('Why');
  const line = await page.locator('pre').textContent();
  const answer = JSON.parse(execFileSync('sh', ['-c', line], { env: { PATH: process.env.PATH } }));
  const [{ prediction, interval }] = answer.predictions;
  expect(await page.locator('.value').textContent()).toBe(fourDigits(prediction));
  await page.getByText(`90% interval: ${interval.map(fourDigits).join(' to ')}`).waitFor();
  expect(await page.getByRole('region', { name: 'Contributions' }).textContent()).toContain('directMiles');

  await page.goto(`${app.api}/console#/models/rides/label`);
  await pick('pickupArea');
  await ui.press('Replace the pipeline and train');
  await ui.sees('Version 2 was held');
  await ui.follow('Compare versions');
  await ui.sees('Versions');
  const [quantity, classes] = (await app.request('GET', 'models/rides')).body.versions.map(
    ({ metrics }) => metrics.test,
  );
  const headings = (await page.getByRole('columnheader').allTextContents()).slice(1);
  const shown = async (name, heading) => (await cellsOf(page, name))[headings.indexOf(heading)];
  expect([await shown('Version 1', 'RMSE'), await shown('Version 1', 'AUC')]).toEqual([
    fourDigits(quantity.rmse),
    '',
  ]);
  expect([await shown('Version 2', 'RMSE'), await shown('Version 2', 'AUC')]).toEqual([
    '',
    classes.auc.toFixed(3),
  ]);

  await page.setViewportSize({ width: 340, height: 700 });
  await ui.follow('blobfit');
  await page.getByText(`RMSE ${fourDigits(quantity.rmse)}`).waitFor();
  expect(await scrollsSideways(page)).toBe(false);
  expect(ui.problems).toEqual([]);
});

test('a regressor with too few test rows for a 90% interval predicts without one', async () => {
  await app.upload('data/few/rides.csv', rideCsv(20));
  await app.upload('pipelines/few.yaml', ridePipeline('directMiles'));
  await app.finished('few-train-1');
  const ui = await openConsole(browser, app.api, '#/models/few/predict');
  await ui.press('Predict');
  await ui.sees('Why');
  expect(await ui.page.locator('main').textContent()).not.toContain('interval');
});

test('what names no task is shown as a classifier', async () => {
  const ui = await openConsole(browser, app.api, '#/runs/churn-train-2');
  await ui.sees('Version 2 went live');
  expect(await tilesOf(ui.page)).toEqual(['AUC', 'Accuracy', 'Log loss', 'Precision', 'Recall', 'F1']);
  await ui.follow('Compare versions');
  await ui.sees('Versions');
  expect((await cellsOf(ui.page, 'Version 1'))[0]).toMatch(/^0\.845/);
  await ui.follow('Predict');
  await ui.press('Predict');
  await ui.page.getByRole('region', { name: 'Probabilities' }).waitFor();
  expect(ui.problems).toEqual([]);
});

test('a task that has no view of its own still shows its prediction and the reasons', async () => {
  const ui = await openConsole(browser, app.api);
  await ui.page.route('**/models/churn', async (route) =>
    route.fulfill({ json: { ...(await (await route.fetch()).json()), task: 'later' } }),
  );
  await ui.page.goto(`${app.api}/console#/models/churn/predict`);
  await ui.press('Predict');
  await ui.page.getByText(/^The effects add up to [+−]\d/).waitFor();
  const { example } = (await app.request('GET', 'models/churn')).body;
  const [{ prediction }] = (await app.predict('churn', example)).body.predictions;
  expect(await ui.page.locator('.value').textContent()).toBe(String(prediction));
});
