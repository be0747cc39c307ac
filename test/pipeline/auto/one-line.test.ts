import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { Random } from '../../../examples/random.ts';
import { Predictor } from '../../../shared/model/predictor.ts';
import { blobfit } from '../../support/command.ts';
import { fixtureFile, hasReferenceData, referenceFile, scratchFolder } from '../../support/files.ts';
import { train } from './train.ts';

/** Writes synthetic rows as CSV. */
function dataFile(count, makeRow) {
  const random = new Random(3);
  const rows = Array.from({ length: count }, (_, row) => makeRow(random, row));
  const data = join(scratchFolder(), 'rows.csv');
  writeFileSync(data, [Object.keys(rows[0]), ...rows.map(Object.values)].join('\n'));
  return { data };
}

const [WHO, WHAT, WHEN] = ['he she they we', 'billing login delivery setup', 'today quickly then online'];

/** The young, the old, the free plan and those who complain leave more often. */
function customer(random, row) {
  const [age, isFree, complains] = [random.between(18, 80), random.chance(0.5), random.chance(0.3)];
  const pick = (words) => words.split(' ')[random.between(0, 3)];
  const odds = Math.abs(age - 49) / 5 + 2 * isFree + 2 * complains - 4.7;
  return {
    id: row,
    'age (years)': random.chance(0.05) ? '' : age,
    features: isFree ? 'free' : 'paid',
    'last.note': `${pick(WHO)} said ${pick(WHAT)} was ${complains ? 'not ' : ''}solved ${pick(WHEN)}`,
    seen: new Date(1.7e12 + random.between(0, 1e10)).toISOString(),
    weight: random.between(1, 3),
    region: 'north',
    'Has Left': random.chance(1 / (1 + Math.exp(-odds))) ? 'yes' : 'no',
  };
}

const LABEL = { label: '`Has Left`' };
const inputsOf = (model) => model.inputs.map(({ name }) => name).sort();

test('a label alone trains a sound model, which scores rows unlike any it saw', async () => {
  const model = await train(LABEL, dataFile(1500, customer));
  expect(inputsOf(model)).toEqual(['age (years)', 'features', 'last.note', 'seen', 'weight']);
  // The true odds have an AUC of 0.89, and of 0.70 without the bend in age.
  expect(model.summary.metrics.test.auc).toBeGreaterThan(0.83);
  expect(model.summary.tuned.regParam).toBeGreaterThan(0);
  expect(model.summary.warnings).toEqual([]);

  const empty = Object.fromEntries(inputsOf(model).map((name) => [name, null]));
  const odd = {
    ...empty,
    'age (years)': 2e9,
    features: 'trial',
    'last.note': '🙂',
    seen: '1999-07-01T00:00:00Z',
  };
  const { predictions, warnings } = new Predictor(model).predict([empty, odd]);
  for (const { probability } of predictions) expect(probability[0] + probability[1]).toBeCloseTo(1);
  expect(warnings).toMatchObject([{ code: 'unseen-categories' }]);
});

test('init prints a pipeline that trains to the same model', async () => {
  const files = dataFile(400, customer);
  const { stdout } = await blobfit(['init', files.data, '--label', 'Has Left', '--positive', 'no']);
  expect(stdout).toMatch(/^# +id +left out: an id/m);
  expect(stdout).toMatch(/^# +region +left out: it has one value/m);
  const [printed, oneLine] = [await train(stdout, files), await train({ ...LABEL, positive: 'no' }, files)];
  for (const key of ['stages', 'learner', 'target', 'summary']) expect(printed[key]).toEqual(oneLine[key]);
});

test('init takes source keys, and prints them', async () => {
  const files = dataFile(100, (random, row) => ({
    due: `0${1 + (row % 9)}/03/2024`,
    late: random.chance(0.5),
  }));
  const init = (...flags) => blobfit(['init', files.data, '--label', 'late', ...flags]);
  expect((await init()).stderr).toContain('--source "dateOrder: ');
  expect((await init('--source', 'dateorder: dmy')).stderr).toMatch(/--source.*"dateOrder"/);
  const { stdout } = await init('--source', 'dateOrder: dmy, encoding: windows-1250');
  expect(parse(stdout).source).toEqual({ dateOrder: 'dmy', encoding: 'windows-1250' });
  expect((await train(stdout, files)).inputs).toMatchObject([
    { type: 'date', reading: { dateOrder: 'dmy' } },
  ]);
});

test("features, ignore, the weights and the label's own columns narrow it", async () => {
  const files = dataFile(200, customer);
  expect(inputsOf(await train({ ...LABEL, features: ['ID', 'weight'] }, files))).toEqual(['id', 'weight']);
  const pipeline = {
    label: "features = 'free'",
    ignore: ['seen', 'last.note'],
    stages: [{ LogisticRegression: { weightCol: 'weight' } }],
  };
  expect(inputsOf(await train(pipeline, files))).toEqual(['Has Left', 'age (years)']);
});

test('a file with only the label is refused', async () => {
  const files = dataFile(50, (_, row) => ({ y: row % 2 }));
  await expect(train({ label: 'y' }, files)).rejects.toMatchObject({ code: 'no-features' });
});

test('hundreds of columns take as few stages as two', async () => {
  const files = dataFile(400, (random, row) => {
    const columns = Array.from({ length: 150 }, (_, i) => [
      [`n${i}`, (random.bell() + (i < 20 ? row % 2 : 0)).toFixed(2)],
      [`c${i}`, 'abc'[random.between(0, 2)]],
    ]);
    return { y: row % 2, ...Object.fromEntries(columns.flat()) };
  });
  const model = await train({ label: 'y' }, files);
  expect(model.inputs).toHaveLength(300);
  expect(model.stages.length).toBeLessThan(10);
  expect(model.summary.metrics.test.auc).toBeGreaterThan(0.9);
});

test.skipIf(!hasReferenceData)('the notes of food inspections reach a test AUC of 0.88', async () => {
  const { label } = parse(readFileSync(fixtureFile('reference/food-inspections.yaml'), 'utf8'));
  const { summary } = await train(
    { label, positive: 'Fail', features: ['Violations'] },
    { data: referenceFile('food-inspections-train.csv'), test: referenceFile('food-inspections-test.csv') },
  );
  expect(summary.metrics.test.auc).toBeGreaterThanOrEqual(0.88);
});
