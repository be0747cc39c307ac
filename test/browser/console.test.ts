import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROUTES } from '../../shared/app/api/routes.ts';
import { eventually, startApp } from '../support/app.ts';
import { launchBrowser, scrollsSideways } from '../support/browser.ts';
import { CHURN_ROW, churnCsv, churnPipeline, churnRows, toCsv } from '../support/synthetic.ts';
import { csvFile, dropFile, hasFocus, openConsole, startProxy, tabTo } from './console-support.ts';

const BLOCK_BYTES = 4 * 2 ** 20;

let app;
let browser;
beforeAll(async () => {
  // Long enough for a busy machine to save a pipeline and ask for its run.
  [app, browser] = await Promise.all([startApp({ env: { BLOBFIT_SETTLE_SECONDS: '2' } }), launchBrowser()]);
});
afterAll(() => Promise.all([browser.close(), app.stop()]));

/** An event that comes just as its run starts is queued, and then skipped. */
const runsOf = (name) =>
  eventually('the runs to end', async () => {
    const runs = await app.runs(name);
    return (
      runs.every(({ finishedAt }) => finishedAt) &&
      runs.map(({ status }) => status).filter((status) => status !== 'skipped')
    );
  });
const copied = (page) => page.evaluate(() => navigator.clipboard.readText());
const runInShell = (line) =>
  JSON.parse(execFileSync('sh', ['-c', line], { env: { PATH: process.env.PATH } }));

async function train(name, pipeline = churnPipeline()) {
  if ((await app.list(`data/${name}/`)).length === 0)
    await app.upload(`data/${name}/rows.csv`, churnCsv(600));
  await app.request('PUT', `pipelines/${name}`, pipeline);
  return app.finished((await app.request('POST', `pipelines/${name}/runs`)).body.id);
}

test('from dropping a CSV to a prediction', async () => {
  const ui = await openConsole(browser, app.api, '', { permissions: ['clipboard-read', 'clipboard-write'] });
  const { page } = ui;
  await dropFile(page, 'Churn 2024.csv', churnCsv(800));
  await ui.press('Upload');
  await page.getByRole('radio', { name: 'churned' }).check();
  await page.getByLabel('Positive class').selectOption('yes');
  await page.getByLabel('Leave out noise').check();
  await ui.press('Train');
  await ui.sees('Version 1 went live');
  expect((await app.request('GET', 'pipelines/churn-2024')).body).toBe(
    'label: churned\npositive: "yes"\nignore: [noise]\n',
  );
  expect(await page.getByRole('row', { name: /^read/ }).getByRole('cell').first().textContent()).toBe('800');

  await ui.follow('Read the report');
  const verdict = page.frameLocator('iframe').locator('.verdict');
  expect(await verdict.textContent()).toContain('Clearly better than guessing');
  // Both the report's style sheet and its style attributes apply.
  expect(await verdict.evaluate((element) => getComputedStyle(element).borderTopWidth)).toBe('4px');
  expect(
    await verdict
      .locator('.range')
      .first()
      .evaluate((bar) => bar.offsetWidth),
  ).toBeGreaterThan(0);

  await ui.follow('Predict');
  await page.reload();
  for (const [column, value] of Object.entries(CHURN_ROW))
    await page.getByLabel(column, { exact: true }).fill(String(value));
  await ui.press('Predict');
  const [expected] = (await app.predict('churn-2024', CHURN_ROW)).body.predictions;
  const shown = await page.getByRole('row', { name: /^yes/ }).getByRole('cell').last().textContent();
  expect(Number.parseFloat(shown)).toBeCloseTo(100 * expected.probability[1], 0);
  expect(await page.getByRole('region', { name: 'Contributions' }).textContent()).toContain('calls');
  await ui.press('Copy the curl line');
  expect(runInShell(await copied(page)).predictions).toEqual([expected]);
  expect({ problems: ui.problems, foreign: ui.foreignRequests() }).toEqual({ problems: [], foreign: [] });

  await page.getByLabel('months').fill('three');
  await ui.press('Predict');
  expect(await page.getByRole('alert').textContent()).toContain('"three"');
  expect(await hasFocus(page.getByLabel('months'))).toBe(true);
  expect(await runsOf('churn-2024')).toEqual(['succeeded']);
});

test('the same by keyboard alone, on a narrow dark screen', async () => {
  const ui = await openConsole(browser, app.api, '', {
    viewport: { width: 340, height: 700 },
    colorScheme: 'dark',
  });
  const { page } = ui;
  const { keyboard } = page;
  async function use(locator, key = 'Enter') {
    await tabTo(page, locator);
    expect(await scrollsSideways(page)).toBe(false);
    await keyboard.press(key);
  }
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    use(page.getByLabel('Drop a CSV'), 'Space'),
  ]);
  await chooser.setFiles(csvFile('rows.csv', churnCsv(400)));
  expect(await hasFocus(page.getByLabel('Model name'))).toBe(true);
  await keyboard.type('keys\n');
  expect(await hasFocus(page.getByRole('heading', { name: 'What should it predict?' }))).toBe(true);
  const { x, width } = await page.getByLabel('Leave out plan').boundingBox();
  expect(x + width).toBeLessThan(340);
  await use(page.getByRole('radio', { name: 'plan' }), 'ArrowUp');
  await use(page.getByRole('button', { name: 'Train' }));
  await page.getByRole('status').getByText('The run has ended: succeeded').waitFor();
  expect(await hasFocus(page.getByRole('heading', { name: 'Version 1 went live' }))).toBe(true);
  await use(page.getByRole('link', { name: 'Try a prediction' }));
  await use(page.getByLabel('months'));
  await page
    .getByRole('status')
    .getByText(/^Predicted (yes|no), with a probability of/)
    .waitFor();
  await use(page.getByRole('link', { name: 'Versions' }));
  await ui.sees('Versions');
  expect(await scrollsSideways(page)).toBe(false);
  expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe('rgb(15, 18, 24)');
  expect(ui.problems).toEqual([]);
});

test('markup and quotes in names and values stay text in the page, the report and the shell', async () => {
  const [label, column, yes] = ['<u>y</u> `a`: #1', "<img src=x>'$(echo)", "<u>it's</u>"];
  const rows = churnRows(400).map(({ plan, calls, months, churned }) => [
    `<u>${plan}'"`,
    calls,
    months,
    churned === 'yes' ? yes : '<!--',
  ]);
  const ui = await openConsole(browser, app.api, '', { permissions: ['clipboard-read', 'clipboard-write'] });
  const { page } = ui;
  const isText = async (scope, text) => {
    expect(await scope.locator('main').textContent()).toContain(text);
    expect(await scope.locator('main img, u').count()).toBe(0);
  };
  await ui.choose(csvFile('<u>marks.csv', [[column, '__proto__', 'months', label], ...rows].join('\n')));
  await isText(page, '<u>marks.csv');
  await ui.press('Upload');
  await page.getByRole('radio', { name: label }).check();
  await page.getByLabel('Positive class').selectOption({ label: yes });
  await isText(page, column);
  await ui.press('Train');
  await ui.sees('Version 1 went live');
  await isText(page, '<u>y</u>');
  await ui.follow('Read the report');
  await isText(page.frameLocator('iframe'), column);
  await ui.follow('Predict');
  await page.getByLabel(column).fill(`<u>basic'"`);
  await page.getByLabel('__proto__').fill('7');
  await page.getByLabel('months').fill('1');
  await ui.press('Predict');
  await ui.sees('Why');
  await isText(page, yes);
  await ui.press('Copy the curl line');
  expect(runInShell(await copied(page))).toMatchObject({ predictions: [{ prediction: yes }], warnings: [] });
  expect({ problems: ui.problems, foreign: ui.foreignRequests() }).toEqual({ problems: [], foreign: [] });
});

test('a report can run no script and load nothing, whatever it holds', async () => {
  await train('pushed');
  await app.upload(
    'models/pushed/1/report.html',
    '<p>Mine</p><script>parent.ran = 1</script><img src="/api/health" onerror="parent.ran = 1">',
  );
  const seen = [];
  const api = await startProxy(app.api, ({ url }) => void seen.push(url));
  const { page, problems } = await openConsole(browser, api, '#/models/pushed/report');
  await page.frameLocator('iframe').getByText('Mine').waitFor();
  await eventually('the handler to be refused', () => problems.some((text) => text.includes('sandboxed')));
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
  expect(seen).not.toContain('/api/health');
});

test('a large file goes in blocks, and after an outage only the missing one is sent again', async () => {
  const content = Buffer.from(`plan,churned\n${'basic,yes\nplus,no\n'.repeat(520_000)}`);
  const blocks = [];
  let isDown = true;
  const api = await startProxy(app.api, ({ method, url }) => {
    if (method !== 'PUT') return undefined;
    blocks.push(/\/(\d+)\?/.exec(url)[1]);
    return isDown && blocks.at(-1) === '1' && 503;
  });
  const ui = await openConsole(browser, api);
  await ui.choose(csvFile('large.csv', content));
  await ui.press('Upload');
  expect(await ui.page.getByRole('alert').textContent()).toContain('503');
  expect(await ui.page.getByRole('progressbar').evaluate((bar) => bar.value)).toBe(
    content.length - BLOCK_BYTES,
  );
  isDown = false;
  await ui.press('Try again');
  await ui.sees('What should it predict?');
  expect(blocks.sort().join('')).toBe('0111112');
  expect((await app.download('data/large/large.csv')).equals(content)).toBe(true);
});

test('an upload that is cancelled or refused leaves nothing', async () => {
  const api = await startProxy(app.api, ({ method }) => method === 'PUT' && new Promise(() => {}));
  const ui = await openConsole(browser, api);
  await ui.choose(csvFile('halted.csv', churnCsv(50)));
  await Promise.all([ui.page.waitForRequest((request) => request.method() === 'PUT'), ui.press('Upload')]);
  await ui.press('Cancel');
  expect(await hasFocus(ui.page.getByLabel('Drop a CSV'))).toBe(true);
  await ui.choose(csvFile('halted.csv', '<html><p>Sign in'));
  await ui.press('Upload');
  expect(await ui.page.getByRole('alert').textContent()).toContain('is XML or HTML');
  expect(await app.list('data/halted/')).toEqual([]);
});

test('a failed run shows its cause, and is mended on the spot', async () => {
  const rows = churnRows(300).map((row, i) => ({ ...row, joined: `0${1 + (i % 9)}/0${1 + (i % 7)}/2020` }));
  const ui = await openConsole(browser, app.api);
  const { page } = ui;
  await ui.choose(csvFile('dates.csv', toCsv(rows)));
  await ui.press('Upload');
  await page.getByRole('radio', { name: 'churned' }).check();
  await ui.press('Train');
  await ui.sees('The run failed');
  await page.reload();
  expect(await page.locator('.cause').textContent()).toMatch(/"joined".*dateOrder/);

  const editor = page.getByLabel('Pipeline of dates');
  await editor.fill('label: churned\nsource: { dateOrdr: dmy }\n');
  await ui.press('Save and run');
  expect(await page.getByRole('alert').textContent()).toContain('dateOrder');
  expect(await editor.evaluate((area) => area.value.slice(area.selectionStart, area.selectionEnd))).toBe(
    'source: { dateOrdr: dmy }',
  );
  await editor.fill('label: churned\nsource: { dateOrder: dmy }\n');
  await ui.press('Save and run');
  await ui.sees('Version 1 went live');
  expect(await runsOf('dates')).toEqual(['succeeded', 'failed']);
});

test('a run is cancelled, and a pipeline that has changed since is not written over', async () => {
  await app.upload('data/slow/rows.csv', churnCsv(300));
  await app.upload('pipelines/slow.yaml', 'source: { path: none/ }\nlabel: churned\n');
  // While its files seem to be being replaced, the run waits.
  await app.upload('data/slow/_replacing.json', '{}');
  await app.request('POST', 'pipelines/slow/runs');
  const ui = await openConsole(browser, app.api, '#/runs/slow-train-1');
  await ui.press('Cancel the run');
  await ui.sees('The run was cancelled');
  expect((await app.request('GET', 'runs/slow-train-1')).body.status).toBe('cancelled');

  await app.upload('pipelines/slow.yaml', 'source: { path: none/ }\nlabel: plan\n');
  await ui.press('Save and run');
  expect(await ui.page.getByRole('alert').textContent()).toContain('Someone else has changed');
  expect((await app.request('GET', 'pipelines/slow')).body).toContain('plan');
});

test('a name in use asks whether to add or replace, keeps its pipeline and test files, and runs once', async () => {
  const pipeline = churnPipeline({ more: 'test: { path: test/ }\npromote: always\n' });
  await app.upload('data/again/rows.csv', churnCsv(600));
  await app.upload('data/again/test/rows.csv', churnCsv(200, 9));
  await train('again', pipeline);
  const ui = await openConsole(browser, app.api);
  async function send(content, choice, version) {
    await ui.choose(csvFile('rows.csv', content));
    await ui.page.getByLabel('Model name').fill('again');
    await ui.press('Upload');
    await ui.page.getByRole('radio', { name: choice }).check();
    await ui.press('Upload');
    await ui.sees(`Version ${version} went live`);
    await ui.follow('blobfit');
    return (await app.runs('again')).find((run) => run.version === version).summary.rows.read;
  }
  expect(await send(churnCsv(100, 2), 'Add to its data', 2)).toBe(700);
  expect(await send(churnCsv(250, 3), 'Replace its data', 3)).toBe(250);
  expect(await app.list('data/again/')).toEqual(['data/again/rows.csv', 'data/again/test/rows.csv']);
  expect((await app.request('GET', 'pipelines/again')).body).toBe(pipeline);
  expect(await runsOf('again')).toEqual(['succeeded', 'succeeded', 'succeeded']);
});

test('a held version says why, and is promoted and rolled back', async () => {
  const first = await train('release');
  const { held, summary } = await train('release', churnPipeline({ terms: 'noise' }));
  const ui = await openConsole(browser, app.api);
  const serving = async () => (await app.predict('release', { ...CHURN_ROW, noise: 1 })).body.version;
  await ui.follow('release');
  await ui.follow('Versions');
  await ui.page.getByText(held).waitFor();
  const [better, worse] = [first.summary, summary].map(({ metrics }) => metrics.test.auc.toFixed(3));
  expect(await ui.page.getByRole('row', { name: 'Version 2' }).textContent()).toContain(
    `${worse}−${(better - worse).toFixed(3)}`,
  );

  await ui.press('Promote 2');
  await ui.page.getByText('version 2 live', { exact: true }).waitFor();
  expect(await serving()).toBe(2);
  await ui.press('Roll back to 1');
  await ui.page.getByText('version 1 live', { exact: true }).waitFor();
  expect(await serving()).toBe(1);

  const { id } = await train('release', churnPipeline({ terms: 'noise' }));
  await ui.follow('Runs');
  await ui.follow(id);
  await ui.sees('Nothing changed since version 2');
  expect(await ui.page.locator('.verdict').textContent()).toContain('Version 2 was rolled back');
  expect(ui.problems).toEqual([]);
});

test('a scoring run is listed, with where its rows went', async () => {
  await train('batch');
  await app.upload('score/batch/new.csv', churnCsv(120, 5));
  const { id } = await eventually('the scoring run', async () =>
    (await app.runs('batch')).find(({ kind }) => kind === 'score'),
  );
  const ui = await openConsole(browser, app.api, '#/models/batch/runs');
  await ui.follow(id);
  await ui.sees('Scored with version 1');
  expect(await ui.page.locator('.verdict').textContent()).toMatch(
    /Wrote 120 rows to predictions\/batch\/new\.csv.*On 120 labelled rows/,
  );
});

test('deployed, it asks for a key, keeps it for the tab, and sends it only as a header', async () => {
  await train('locked');
  const key = 'made-up_key==';
  const open = Object.values(ROUTES)
    .filter(({ open }) => open)
    .map(({ path }) => new RegExp(`^/api/${path.replace(/{\w+}/, '[^/]+')}$`));
  const api = await startProxy(
    app.api,
    ({ url, headers }) => !open.some((path) => path.test(url)) && headers['x-functions-key'] !== key && 401,
  );
  const ui = await openConsole(browser, api, '#/models/locked/report');
  const { page } = ui;
  expect(await hasFocus(page.getByLabel('Host key'))).toBe(true);
  await page.keyboard.type('wrong\n');
  expect(await page.getByRole('alert').textContent()).toContain('refused');
  await page.keyboard.type(`${key}\n`);
  await page.frameLocator('iframe').locator('.verdict').waitFor();
  await ui.follow('Predict');
  await page.reload();
  expect(await page.locator('pre').textContent()).toContain('-H "x-functions-key: $BLOBFIT_KEY"');
  expect([await page.content(), ...ui.requests].join()).not.toContain('made-up');
  expect(await page.context().storageState()).toEqual({ cookies: [], origins: [] });

  const otherTab = await page.context().newPage();
  await otherTab.goto(page.url());
  await otherTab.getByLabel('Host key').waitFor();
  await ui.press('Forget the key');
  await page.getByLabel('Host key').waitFor();
});
