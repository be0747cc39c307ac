import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hasReferenceData, referenceFile } from '../../support/files.ts';
import { memoryStorage, putInputs, trainInProcess } from '../../support/in-process.ts';
import { churnCsv, churnPipeline, seededRandom, toCsv } from '../../support/synthetic.ts';
import { corrected, notePipeline, noteRows } from './synthetic.ts';

const quick = (label) => `label: ${label}\nstages:\n  - LogisticRegression: { maxIter: 1 }`;
const NOTES = notePipeline({ hashes: 8 });

async function warningOf(pipeline, files, settings) {
  const storage = memoryStorage();
  await putInputs(storage, 'm', { pipeline, files });
  const { summary } = await trainInProcess(storage, 'm', settings);
  return summary.warnings.find(({ code }) => code === 'duplicate-rows')?.message;
}

const rows = noteRows(600);
const csv = toCsv(rows);
const random = seededRandom(5);
const drawn = (from, count) => Array.from({ length: count }, () => from[Math.floor(random() * from.length)]);

test.each([
  [
    'a copy, among other files',
    { 'a.csv': csv, 'b.csv': csv, 'c.csv': toCsv(noteRows(600, 2)) },
    /in "a.csv", "b.csv"\./,
  ],
  [
    'a corrected copy in another order',
    { 'a.csv': csv, 'b.csv': toCsv(corrected(rows).reverse()) },
    /"a.csv", "b.csv"/,
  ],
  ['a copy in another format', { 'a.csv': csv, 'b.json': JSON.stringify(rows) }, /"a.csv", "b.json"/],
  [
    'a copy with one column changed throughout',
    { 'a.csv': csv, 'b.csv': toCsv(rows.map((row) => ({ ...row, amount: row.amount + 1 }))) },
    /but for some values/,
  ],
  [
    'exports that overlap',
    { 'a.csv': toCsv(rows.slice(0, 350)), 'b.csv': toCsv(rows.slice(250)) },
    /"a.csv", "b.csv"/,
  ],
  ['one file that has its rows twice', { 'a.csv': toCsv([...rows, ...rows]) }, /in "a.csv"\./],
  ['rows drawn with replacement', { 'a.csv': toCsv(drawn(rows, 900)) }, /in "a.csv"\./],
  [
    'forty copies',
    Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`${at}.csv`, toCsv(rows.slice(0, 60))])),
    /100% .* and 32 more/,
  ],
])('warns of %s', async (_, files, message) => {
  expect(await warningOf(NOTES, files)).toMatch(message);
});

test('warns of a small test file that was cut from many training rows', async () => {
  const many = noteRows(9000);
  const files = { 'a.csv': toCsv(many), 'test/b.csv': toCsv(many.slice(0, 60)) };
  expect(await warningOf(`${NOTES}test: { path: test/ }`, files)).toMatch(
    /100% .* "a.csv", the test file "b.csv"/,
  );
});

test('the warning does not depend on shards', async () => {
  const files = { 'a.csv': toCsv(noteRows(4000)), 'b.csv': toCsv(noteRows(2000)) };
  const whole = await warningOf(NOTES, files);
  // Two thirds of the rows have a copy, which is a training row seven times in ten.
  expect(Number(/About (\d+)%/.exec(whole)[1])).toBeCloseTo(47, -1);
  expect(await warningOf(NOTES, files, { BLOBFIT_SHARD_MB: '0.05' })).toBe(whole);
});

test.each([
  [
    'few values',
    churnPipeline({ terms: 'plan + calls' }),
    { 'a.csv': churnCsv(1000), 'b.csv': churnCsv(1000, 2) },
  ],
  ['about as many values as rows', churnPipeline(), { 'a.csv': churnCsv(600), 'b.csv': churnCsv(600, 2) }],
  [
    "the pipeline's own sample",
    `${NOTES}prepare:\n  - sample: { fraction: 2, withReplacement: true }`,
    { 'a.csv': csv },
  ],
  [
    'values that come round in a cycle',
    quick('y'),
    {
      'a.csv': toCsv(
        Array.from({ length: 1000 }, (_, at) => ({ a: at % 100, b: (7 * at) % 100, y: +(at % 100 > 50) })),
      ),
    },
  ],
  [
    'the same customers each month, with a rare label of their own',
    NOTES,
    Object.fromEntries(
      ['a.csv', 'b.csv'].map((name) => [
        name,
        toCsv(rows.map((row) => ({ ...row, late: random() < 0.05 ? 'yes' : 'no' }))),
      ]),
    ),
  ],
])('takes for chance %s', async (_, pipeline, files) => {
  expect(await warningOf(pipeline, files)).toBeUndefined();
});

test.skipIf(!hasReferenceData).each([
  ['car', 'decision'],
  ['telco', 'Churn'],
])('the public table %s has no copies until it is given twice', async (name, label) => {
  const [a, b] = ['train', 'test'].map((part) =>
    readFileSync(referenceFile(`tables/${name}/${part}.parquet`)),
  );
  expect(await warningOf(quick(label), { 'a.parquet': a, 'b.parquet': b })).toBeUndefined();
  expect(await warningOf(quick(label), { 'a.parquet': b, 'b.parquet': b })).toMatch(
    /"a.parquet", "b.parquet"/,
  );
});
