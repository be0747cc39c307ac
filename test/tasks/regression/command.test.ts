// Quantities through the built command.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { blobfit, blobfitJson } from '../../support/command.ts';
import { hasReferenceData, referenceFile } from '../../support/files.ts';
import { toCsv } from '../../support/synthetic.ts';
import { homes } from './synthetic.ts';

const cwd = mkdtempSync(join(tmpdir(), 'blobfit-test-'));
const write = (name, text) => writeFileSync(join(cwd, name), text);
const read = (name) => readFileSync(join(cwd, name), 'utf8');
const run = (line) => blobfit(line.split(' '), { cwd });
const runJson = (line, ...more) => blobfitJson([...line.split(' '), ...more], { cwd });
const parseCsv = (text) => {
  const [names, ...lines] = text
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return lines.map((cells) => Object.fromEntries(names.map((name, at) => [name, cells[at]])));
};

const FRESH = homes(6, 2);
let summary;
beforeAll(async () => {
  write('homes.csv', toCsv(homes(600)));
  write('homes.yaml', 'label: price');
  write('fresh.csv', toCsv(FRESH));
  summary = await runJson('train homes.yaml --data homes.csv --out model');
});
afterAll(() => rmSync(cwd, { recursive: true }));

test('a written-out pipeline trains the same model', async () => {
  write('full.yaml', (await run('init homes.csv --label price')).stdout);
  const full = await runJson('train full.yaml --data homes.csv --out full');
  expect([full.metrics, full.tuned]).toEqual([summary.metrics, summary.tuned]);
  const [own, earlier] = ['full', 'model'].map((folder) => JSON.parse(read(`${folder}/model.json`)));
  expect([own.learner, own.target]).toEqual([earlier.learner, earlier.target]);
});

test('every output has the same intervals', async () => {
  write('fresh.jsonl', FRESH.map((row) => JSON.stringify(row)).join('\n'));
  const [{ predictions }, ...tables] = await Promise.all([
    runJson('predict model fresh.csv --interval 0.8'),
    run('predict model fresh.csv --interval 0.8').then(({ stdout }) => parseCsv(stdout)),
    run('predict model fresh.jsonl --interval 0.8').then(({ stdout }) => parseCsv(stdout)),
    run('predict model fresh.jsonl --interval 0.8 --out scored.jsonl').then(() =>
      read('scored.jsonl')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ),
  ]);
  expect(predictions).toHaveLength(FRESH.length);
  for (const rows of tables) {
    const answers = rows.map((row) => ({
      prediction: +row.prediction,
      interval: [+row.prediction_low, +row.prediction_high],
    }));
    expect(answers).toEqual(predictions);
  }
  expect(await run('predict model fresh.csv --interval 0.9999')).toMatchObject({
    stdout: '',
    stderr: expect.stringMatching(/Ask for at most/),
  });
});

test('an unusable label loses no row, and counts in no metric', async () => {
  const labels = ['', 'on request', 'Infinity'];
  write('gaps.csv', toCsv(FRESH.map((row, at) => ({ ...row, price: labels[at] ?? row.price }))));
  const { stdout, stderr } = await run('predict model gaps.csv');
  const rows = parseCsv(stdout);
  expect(rows).toHaveLength(6);
  const mae = rows.slice(3).reduce((total, row) => total + Math.abs(row.price - row.prediction), 0) / 3;
  expect(Number(/MAE ([\d.]+)/.exec(stderr)[1])).toBeCloseTo(mae, 1);
  expect(stderr).toContain('In 3 of 6 rows the label is missing');
});

test('the report has its parts', () => {
  const report = read('model/report.html');
  for (const part of [
    'Clearly better than guessing',
    'Predicted against actual',
    'Distribution of residuals',
    'Median width',
    'By sale',
    'St. John',
    'The task is regression',
  ])
    expect(report).toContain(part);
  expect(report).not.toMatch(/NaN|undefined|Infinity/);
});

test.skipIf(!hasReferenceData).each([
  ['diamonds', 'price', 'LinearRegression'],
  ['california', 'median_house_value', 'BlendRegressor'],
])('intervals are within 3 points on the separate test file of %s', async (table, label, learner) => {
  const [train, test] = ['train', 'test'].map((role) => referenceFile(`tables/${table}/${role}.parquet`));
  write(`${table}.yaml`, `label: ${label}\nstages: [${learner}]`);
  const { warnings } = await runJson(`train ${table}.yaml --out ${table} --data`, train);
  expect(warnings).toEqual([]);
  const rows = parseCsv((await blobfit(['predict', table, test, '--interval', '0.9'], { cwd })).stdout);
  const covered = rows.filter(
    (row) => +row[label] >= +row.prediction_low && +row[label] <= +row.prediction_high,
  );
  const reported = Number(/hold the actual value in ([\d.]+)%/.exec(read(`${table}/report.html`))[1]);
  for (const points of [90, reported])
    expect(Math.abs((100 * covered.length) / rows.length - points)).toBeLessThan(3);
});
