import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { failureOf } from '../data/source/support.ts';
import { train } from '../pipeline/auto/train.ts';
import { fixtureFile, scratchFolder } from '../support/files.ts';

const pipelineOf = (name) => readFileSync(fixtureFile(`cases/${name}/pipeline.yaml`), 'utf8');
const run = (name, more = '', files = {}) =>
  train(pipelineOf(name) + more, { data: fixtureFile(`cases/${name}/data`), ...files });
const messageOf = ({ summary }, code) => summary.warnings.find((warning) => warning.code === code)?.message;

/** Trains on a case's file as `change` rewrites it. The name is kept, since the split depends on it. */
function runChanged(name, file, change, pipeline = pipelineOf(name)) {
  const folder = scratchFolder();
  writeFileSync(join(folder, file), change(readFileSync(fixtureFile(`cases/${name}/data/${file}`), 'utf8')));
  return train(pipeline, { data: folder });
}

test('currency-prefix gives the model of the bare numbers', async () => {
  const { summary } = await run('currency-prefix');
  const bare = await runChanged('currency-prefix', 'a.csv', (text) => text.replaceAll('R$ ', ''));
  expect(summary.warnings).toEqual([]);
  expect(summary.metrics.test.logLoss).toBeCloseTo(bare.summary.metrics.test.logLoss, 4);
});

test('currency-prefix is still text for a pipeline that names it', async () => {
  const stages = [
    { Tokenizer: { inputCol: 'amount', outputCol: 'words' } },
    { CountVectorizer: { inputCol: 'words', outputCol: 'features' } },
    'LogisticRegression',
  ];
  const pipeline = { label: 'y', prepare: [{ filter: "amount LIKE 'R$ %'" }], stages };
  const { summary } = await runChanged('currency-prefix', 'a.csv', (text) => text, pipeline);
  expect(summary.rows.train + summary.rows.test).toBe(120);
});

test.each([
  [
    'two units',
    'label: y\n',
    (text) => text.replace(/R\$ (\S+?),p/g, '$1 kg,p').replace(/R\$ (\S+?),b/g, '$1 lb,b'),
  ],
  [
    'a unit and a decimal comma, for stages of its own',
    'label: y\nstages: [{ RFormula: { formula: y ~ amount } }, LogisticRegression]\n',
    (text) => text.replace(/R\$ (\d+)\.(\d+)/g, '"$1,$2 kg"'),
  ],
])('with %s, the advice gives numbers and ends the warning', async (_, pipeline, change) => {
  const warned = await runChanged('currency-prefix', 'a.csv', change, pipeline);
  const [advice] = /prepare: \[.*\]/.exec(messageOf(warned, 'read-as-text'));
  const mended = await runChanged('currency-prefix', 'a.csv', change, pipeline + advice);
  expect(messageOf(mended, 'read-as-text')).toBeUndefined();
  expect(mended.summary.metrics.test.auc).toBeGreaterThan(0.85);
});

test('thousands-points-semicolon warns of spend', async () => {
  expect(messageOf(await run('thousands-points-semicolon'), 'ambiguous-number')).toMatch(
    /"spend" holds "1\.660"/,
  );
});

test('columns-keeps-text-header has 120 rows and two classes', async () => {
  const { summary } = await run('columns-keeps-text-header');
  expect([summary.rows.read, summary.classes]).toEqual([120, ['drop', 'keep']]);
});

test('trailing-unnamed-columns has 121 rows', async () => {
  const model = await run('trailing-unnamed-columns');
  expect(model.summary.rows.read).toBe(121);
  expect(messageOf(model, 'unnamed-columns')).toContain('line 122');
});

test('one-odd-1252-cell is read, and the cell is shown', async () => {
  const model = await run('one-odd-1252-cell');
  expect(model.summary.rows.read).toBe(121);
  expect(messageOf(model, 'garbled-text')).toMatch(/line 122: "a long and perfectly plain.*"Žö´‰Ó_‹Û¬"/);
});

test('space-separated gives the model of the same rows with commas', async () => {
  const commas = await runChanged('space-separated', 'a.data', (text) => text.replaceAll(' ', ','));
  expect((await run('space-separated')).summary).toEqual(commas.summary);
});

test('test-labels-all-unseen fails with the labels of both sides, and an expression mends it', async () => {
  const folder = fixtureFile('cases/test-labels-all-unseen');
  const files = { data: join(folder, 'data'), test: join(folder, 'test.csv') };
  expect((await failureOf(run('test-labels-all-unseen', '', files))).message).toContain(
    'training labels are "high", "low"; the test labels are "high.", "low."',
  );
  expect((await train({ label: "replace(y, '.', '')" }, files)).summary.rows.test).toBe(60);
});
