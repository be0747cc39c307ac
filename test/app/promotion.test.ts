// The promotion gate and `push --replace`, through the built app and command.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { corrected, notePipeline, noteRows } from '../data/overlap/synthetic.ts';
import { blobClient, eventually, startInstance } from '../support/app.ts';
import { startAzurite } from '../support/azurite.ts';
import { blobfit } from '../support/command.ts';
import { fixtureFile, scratchFolder } from '../support/files.ts';
import { isWrite, startProxy } from '../support/proxy.ts';
import { churnCsv, churnPipeline, churnRows, toCsv } from '../support/synthetic.ts';

let azurite;
let app;
beforeAll(async () => {
  azurite = await startAzurite();
  app = { ...(await startInstance(azurite.connectionString)), ...blobClient(azurite.connectionString) };
});
afterAll(async () => {
  await app?.stop();
  await azurite?.stop();
});

const NOTES = noteRows(1500);
const live = async (name) => (await app.request('GET', `models/${name}`)).body.live;
const setLive = (name, version) => app.request('PUT', `models/${name}/live`, { version });
const report = async (name, version) =>
  (await app.request('GET', `models/${name}/versions/${version}/report`)).body;

/** Writes or, for null, deletes the files, and gives a run on what is then there. No run sees only a part of it. */
async function train(name, pipeline, files = {}) {
  const marker = `data/${name}/_replacing.json`;
  await app.upload(marker, '{}');
  for (const [path, content] of Object.entries(files))
    await (content ? app.upload(`data/${name}/${path}`, content) : app.blob(`data/${name}/${path}`).delete());
  if (pipeline) await app.upload(`pipelines/${name}.yaml`, pipeline);
  const { body } = await app.request('POST', `pipelines/${name}/runs`);
  await app.blob(marker).delete();
  await eventually('the runs to end', async () => (await app.runs(name)).every((run) => run.finishedAt));
  return app.finished(body.id);
}

test.concurrent('a change of label, meaning or classes is held, and so is a loss of signal', async () => {
  const rows = churnRows(800).map((row, at) => ({ ...row, coin: at % 2 ? 'heads' : 'tails' }));
  const pipeline = (label, more = '') =>
    `label: ${label}\nfeatures: [plan, months, calls]\nstages: [LogisticRegression]\n${more}`;
  const derived = (condition) => `prepare:\n  - derive: { target: "if(${condition}, 'yes', 'no')" }`;
  await train('label', pipeline('target', derived("churned = 'yes'")), { 'a.csv': toCsv(rows) });

  const tossed = await train('label', pipeline('coin'));
  expect(tossed.held).toMatch(
    /label is "coin".* "heads", "tails" where .* "no", "yes".*no-signal.*Promote it .*allowNewLabel/,
  );
  expect(await report('label', 2)).toMatch(/held when published.*Its label is/s);
  expect((await train('label', pipeline('target', derived("churned = 'no'")))).held).toMatch(
    /derived differently/,
  );

  const same = pipeline(`"IF(CHURNED = 'yes', 'yes', 'no')"`);
  expect(await train('label', same)).not.toHaveProperty('held');
  const shuffled = rows.map((row, at) => ({ ...row, churned: rows[(at + 1) % rows.length].churned }));
  expect((await train('label', undefined, { 'a.csv': toCsv(shuffled) })).held).toMatch(
    /no-signal.*allowWorse/,
  );
  expect(await live('label')).toBe(4);

  await train('label', pipeline('churned', 'promote: { allowNewLabel: true }'), { 'a.csv': toCsv(rows) });
  expect(await live('label')).toBe(6);
  const third = rows.map((row) => (row.months > 44 ? { ...row, churned: 'paused' } : row));
  const widened = await train('label', pipeline('churned'), { 'a.csv': toCsv(third) });
  expect(widened.held).toMatch(/classes have "paused".*allowNewClasses/);
  expect(await live('label')).toBe(6);
});

test.concurrent('unchanged inputs publish no copy, and a rollback stands until something changes', async () => {
  const csv = churnCsv(600);
  const second = churnPipeline({ regParam: 0.02, more: 'promote: always' });
  await train('back', churnPipeline(), { 'a.csv': csv });
  await train('back', second);
  const again = await train('back');
  expect(again).toMatchObject({ status: 'succeeded', version: 2, unchanged: true });
  expect(again.held).toBeUndefined();

  await setLive('back', 1);
  const stands = { status: 'succeeded', held: expect.stringMatching(/Version 2 was rolled back/) };
  expect(await train('back', second, { 'a.csv': csv })).toMatchObject({ ...stands, version: 2 });
  expect(await app.list('models/back/3')).toEqual([]);
  expect(await train('back', `# The same.\n${second}`, { 'a.csv': null, 'b.csv': csv })).toMatchObject(
    stands,
  );
  expect(await live('back')).toBe(1);

  await train('back', undefined, { 'c.csv': churnCsv(100, 2) });
  expect(await live('back')).toBe(4);
});

test.concurrent('unchanged inputs that now give another model publish it', async () => {
  await train('mended', churnPipeline(), { 'a.csv': churnCsv(600) });
  // As if a release that misread the file had trained it.
  const [model, index] = await Promise.all(
    ['1/model', 'index'].map(async (name) => JSON.parse(await app.download(`models/mended/${name}.json`))),
  );
  model.summary.metrics.train.logLoss += 0.01;
  const text = JSON.stringify(model);
  index.versions[0].sha256 = createHash('sha256').update(text).digest('hex');
  await app.upload('models/mended/1/model.json', text);
  await app.upload('models/mended/index.json', JSON.stringify(index));
  expect(await train('mended')).toMatchObject({
    version: 2,
    comparison: expect.stringMatching(/same \d+ rows/),
  });
  expect(await train('mended')).toMatchObject({ version: 2, unchanged: true });
});

test.concurrent('a first version with copies goes live with its warning, unless a bound would believe it', async () => {
  const files = { 'a.csv': toCsv(NOTES), 'b.csv': toCsv(NOTES) };
  const bounded = await train('first', notePipeline({ more: 'promote: { min: { auc: 0.8 } }' }), files);
  expect(bounded.held).toMatch(/^Its test rows repeat training rows/);
  const { summary } = await train('first', notePipeline());
  expect([summary.warnings[0].code, await live('first')]).toEqual(['duplicate-rows', 2]);
});

test.concurrent('versions are compared on rows that neither trained on', async () => {
  const { summary } = await train('renamed', notePipeline(), { 'a.csv': toCsv(NOTES) });
  expect(summary.metrics.train.auc - summary.metrics.test.auc).toBeGreaterThan(0.15);
  const renamed = await train('renamed', undefined, { 'a.csv': null, 'b.csv': toCsv(NOTES) });
  expect([renamed.version, renamed.held]).toEqual([2, undefined]);
  expect(renamed.comparison).toMatch(/On the same 1\d\d rows/);
  expect((await app.request('GET', 'models/renamed')).body.versions[1].comparison).toBe(renamed.comparison);
  const worse = await train('renamed', notePipeline({ numbers: 'amount' }), {
    'b.csv': null,
    'c.csv': toCsv(NOTES),
  });
  expect(worse.held).toMatch(/clearly worse/);
});

test.concurrent('a version without a record of its rows is compared only where its files allow', async () => {
  await train('old', churnPipeline(), { 'a.csv': churnCsv(3000) });
  await app.blob('models/old/1/training-rows.json').delete();
  const worse = churnPipeline({ terms: 'plan' });
  expect((await train('old', worse)).held).toMatch(/^On the same \d+ rows.*clearly worse/);
  const renamed = await train('old', undefined, { 'a.csv': null, 'b.csv': churnCsv(3000) });
  expect(renamed.held).toMatch(/can't be made.*by more than overfitting explains/);
  expect((await train('old', churnPipeline())).comparison).toMatch(/can't be made/);
  expect(await live('old')).toBe(4);
});

test.concurrent("the released model is succeeded by one that it can't be compared with", async () => {
  const released = (name) => readFileSync(fixtureFile(`released/1/${name}`));
  await app.upload('models/churn/index.json', released('index.json'));
  await app.upload('models/churn/2/model.json', released('model.json'));
  const { example } = JSON.parse(released('model.json'));
  const rows = churnRows(600).map((row) => ({ ...example, ...row }));
  const run = await train('churn', churnPipeline(), { 'new.csv': toCsv(rows) });
  expect(run.comparison).toMatch(/version 2 can't be made: it may have trained on the test rows/);
  expect(await live('churn')).toBe(4);
});

test('a copy beside the original is held, and push --replace replaces the data at once or not at all', async () => {
  const cwd = scratchFolder();
  const local = {
    'copy.yaml': notePipeline(),
    'fixed.csv': toCsv(corrected(NOTES)),
    'cut.parquet': 'PAR1\x15\0\x15 and no more',
  };
  for (const [path, content] of Object.entries(local)) writeFileSync(join(cwd, path), content);
  const proxy = await startProxy(azurite);
  const push = (...args) =>
    blobfit(['push', 'copy.yaml', ...args], { cwd, env: { AzureWebJobsStorage: proxy.connectionString } });
  try {
    await train('copy', notePipeline(), { 'first.csv': toCsv(NOTES) });
    const beside = await push('fixed.csv');
    expect(beside.stdout).toMatch(/version 2 is held.*duplicate-rows.*allowDuplicates/);
    expect(beside.stderr).toMatch(/copies are in "first.csv", "fixed.csv"/);
    expect(await report('copy', 2)).toContain('Tested on rows it was trained on');

    const before = await app.list('data/copy/');
    expect((await push('cut.parquet', '--replace')).stderr).toMatch(/cut short/);
    const undo = proxy.intercept(isWrite(/fixed\.csv/), () => ({ status: 403 }));
    expect((await push('fixed.csv', '--replace')).code).toBe(1);
    undo();
    expect([await app.list('data/copy/'), await live('copy')]).toEqual([before, 1]);

    // A run that is asked for while both files stand waits for the old one to go.
    const deletion = proxy.hold(({ method, path }) => method === 'DELETE' && path.endsWith('first.csv'));
    const replacing = push('fixed.csv', '--replace');
    await deletion.reached;
    const { id } = (await app.request('POST', 'pipelines/copy/runs')).body;
    const looks = () =>
      app.log.filter((entry) => entry.event === 'invocation' && entry.instanceId === id).length;
    await eventually('the run to look more than once', () => looks() > 4);
    expect((await app.request('GET', `runs/${id}`)).body.status).toBe('queued');
    deletion.release();
    expect((await replacing).stdout).toContain('version 3 is live');
    expect(await app.finished(id)).toMatchObject({ version: 3, summary: { rows: { read: NOTES.length } } });
    expect(await app.list('data/copy/')).toEqual(['data/copy/fixed.csv']);
  } finally {
    proxy.stop();
  }
});
