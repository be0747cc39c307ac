// Which rows two versions are compared on.
import { expect, test } from 'vitest';
import { corrected, notePipeline, noteRows } from '../data/overlap/synthetic.ts';
import { memoryStorage, putInputs, trainInProcess } from '../support/in-process.ts';
import { churnCsv, churnPipeline, seededRandom, toCsv } from '../support/synthetic.ts';

const rows = noteRows(1500);
const FIRST = { pipeline: notePipeline(), files: { 'a.csv': toCsv(rows) } };

/** The run on `second`, which takes the place of `first`. Files that are in both stay as they are. */
async function secondRun(first, second, { settings, between } = {}) {
  const storage = memoryStorage();
  await putInputs(storage, 'm', first);
  await trainInProcess(storage, 'm', settings);
  await between?.(storage);
  const { pipeline = first.pipeline, files = first.files } = second;
  for (const path of Object.keys(first.files))
    if (!files[path]) await storage.container('data').delete(`m/${path}`);
  const changed = Object.entries(files).filter(([path, content]) => first.files[path] !== content);
  await putInputs(storage, 'm', { pipeline, files: Object.fromEntries(changed) });
  return trainInProcess(storage, 'm', settings);
}

const shareCompared = ({ comparison, summary }) =>
  Number(/same ([\d,]+) rows/.exec(comparison)[1].replace(',', '')) / summary.rows.test;

// Where the split is drawn anew, three in ten of the test rows were test rows before.
test.each([
  ['another name', { files: { 'b.csv': toCsv(rows) } }, 0.3],
  ['another order', { files: { 'a.csv': toCsv(rows.toReversed()) } }, 0.3],
  [
    'two parts',
    { files: { 'b.csv': toCsv(rows.slice(0, 700)), 'c.json': JSON.stringify(rows.slice(700)) } },
    0.3,
  ],
  ['another seed', { pipeline: notePipeline({ more: 'split: { train: 0.7, seed: 9 }' }) }, 0.3],
  ['corrections', { files: { 'b.csv': toCsv(corrected(rows)) } }, 0.3],
  [
    'a column changed',
    { files: { 'b.csv': toCsv(rows.map((row) => ({ ...row, amount: row.amount + 1 }))) } },
    0.3,
  ],
  ['an input fewer', { pipeline: notePipeline({ numbers: 'score' }), files: { 'b.csv': toCsv(rows) } }, 0.3],
  ['a file added', { files: { ...FIRST.files, 'b.csv': toCsv(noteRows(500, 2)) } }, 1],
  ['new rows only', { files: { 'a.csv': toCsv(noteRows(2500, 2)) } }, 1],
])('with %s, a model as good as the live one goes live', async (_, second, share) => {
  const run = await secondRun(FIRST, second);
  expect([run.version, run.held]).toEqual([2, undefined]);
  expect(shareCompared(run)).toBeCloseTo(share, 0.8);
});

test('with more rows than are recorded, neither shards nor a new name change the verdict', async () => {
  const csv = churnCsv(40_000);
  const first = {
    pipeline: churnPipeline({ terms: 'plan + months + calls + noise' }),
    files: { 'a.csv': csv },
  };
  const second = { pipeline: churnPipeline({ terms: 'plan + calls + noise' }), files: { 'b.csv': csv } };
  const { held } = await secondRun(first, second);
  expect(held).toMatch(/clearly worse/);
  expect((await secondRun(first, second, { settings: { BLOBFIT_SHARD_MB: '0.2' } })).held).toBe(held);
});

test('rows of few values are compared too', async () => {
  const first = { pipeline: churnPipeline({ terms: 'plan + calls' }), files: { 'a.csv': churnCsv(3000) } };
  const files = { 'b.csv': churnCsv(3000) };
  expect((await secondRun(first, { files })).held).toBeUndefined();
  expect((await secondRun(first, { files, pipeline: churnPipeline({ terms: 'plan' }) })).held).toMatch(
    /clearly worse/,
  );
});

test('the same rows under another name go live even where the split is unlucky', async () => {
  // Found by trying seeds: the paired test calls this one clearly worse.
  const random = seededRandom(13 * 7919);
  const effects = Array.from({ length: 100 }, () => 3 * (random() - 0.5));
  const csv = toCsv(
    Array.from({ length: 1500 }, () => {
      const [shop, x] = [Math.floor(100 * random()), Math.floor(8 * random()) / 8];
      return {
        shop: `s${shop}`,
        x,
        churned: +(random() < 1 / (1 + Math.exp(-effects[shop] - 3 * (x - 0.4)))),
      };
    }),
  );
  const pipeline = churnPipeline({ terms: 'shop + x, handleInvalid: keep', regParam: 0.02 });
  const { held, comparison } = await secondRun(
    { pipeline, files: { 'a.csv': csv } },
    { files: { 'b.csv': csv } },
  );
  expect([held, comparison]).toEqual([undefined, expect.stringContaining('differ only by chance')]);
});

test('a far worse model without test rows is still held', async () => {
  const first = { pipeline: churnPipeline(), files: { 'a.csv': churnCsv(3000) } };
  const { held } = await secondRun(first, {
    pipeline: churnPipeline({ terms: 'plan', more: 'split: none' }),
  });
  expect(held).toMatch(/no test rows.*by more than overfitting explains/);
});

test('a version that trained on copies does not hold the one that is rid of them', async () => {
  const pipeline = notePipeline({ more: 'promote: { allowDuplicates: true }' });
  const run = await secondRun(
    { pipeline, files: { ...FIRST.files, 'b.csv': toCsv(rows) } },
    { files: FIRST.files },
  );
  expect([run.version, run.held]).toEqual([2, undefined]);
});

test('without test rows, or with a damaged record, the run says that it cannot compare', async () => {
  const files = { 'b.csv': toCsv(rows) };
  const unsplit = await secondRun(FIRST, { pipeline: notePipeline({ more: 'split: none' }) });
  expect(unsplit.comparison).toMatch(/can't be made: there are no test rows/);
  const between = (storage) =>
    storage.container('models').write('m/1/training-rows.json', [Buffer.from('{')]);
  const damaged = await secondRun(FIRST, { files }, { between });
  expect(damaged.comparison).toMatch(/can't be made: it may have trained on the test rows/);
  expect([unsplit.held, damaged.held]).toEqual([undefined, undefined]);
});
