import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { parse, stringify } from 'yaml';
import { csvChunks } from '../../examples/examples.ts';
import { foodInspections } from '../../examples/food-inspections.ts';
import { taxiTrips } from '../../examples/taxi.ts';
import { predictTogether } from '../../shared/app/serve/predict-together.ts';
import { toRecords } from '../../shared/data/table/values.ts';
import { Predictor } from '../../shared/model/predictor.ts';
import { churnInputs } from '../faults/inputs.ts';
import { ROOT } from '../support/files.ts';
import { memoryStorage, putInputs, storedModel, trainInProcess } from '../support/in-process.ts';
import { CHURN_ROW } from '../support/synthetic.ts';

async function trained(inputs) {
  const storage = memoryStorage();
  await putInputs(storage, 'model', inputs);
  await trainInProcess(storage, 'model');
  return storedModel(storage, 'model', 1);
}

let churn;
beforeAll(async () => {
  churn = await trained(churnInputs());
});

test.each([
  ['taxi', () => taxiTrips({ rows: 4000 })],
  ['food-inspections', () => foodInspections({ rows: 600 })],
])('rows of %s that arrive together are scored at once, each to the digit as alone', async (name, tables) => {
  const example = parse(readFileSync(join(ROOT, `examples/${name}.yaml`), 'utf8'));
  const pipeline = stringify({ ...example, test: undefined, charts: undefined });
  const files = { 'rows.csv': Buffer.concat([...csvChunks(tables())]) };
  const predictor = new Predictor(await trained({ pipeline, files }));
  const rows = toRecords([...tables()][0].head(100)).filter(
    (row) => predictor.predict([row]).warnings.length === 0,
  );
  expect(rows.length).toBeGreaterThan(50);
  const alone = rows.map((row) => predictor.predict([row]));

  const predict = vi.spyOn(predictor, 'predict');
  expect(await Promise.all(rows.map((row) => predictTogether(predictor, row)))).toEqual(alone);
  expect(predict).toHaveBeenCalledTimes(1);
});

test('an error reaches only the caller whose row it is, and counts rows as that caller does', async () => {
  const predictor = new Predictor(churn);
  const rows = [CHURN_ROW, { ...CHURN_ROW, months: 'many' }, CHURN_ROW];
  const outcomes = await Promise.allSettled(rows.map((row) => predictTogether(predictor, row)));
  expect(outcomes).toMatchObject([
    { value: predictor.predict([CHURN_ROW]) },
    { reason: { code: 'bad-value', location: { row: 1, column: 'months' } } },
    { value: predictor.predict([CHURN_ROW]) },
  ]);
});

test('a warning reaches only the caller whose row it is', async () => {
  const predictor = new Predictor(churn);
  const rows = [{ ...CHURN_ROW, plan: 'gold' }, CHURN_ROW, { ...CHURN_ROW, plan: 'lead' }];
  const responses = await Promise.all(rows.map((row) => predictTogether(predictor, row)));
  expect(responses.map(({ warnings }) => warnings.map(({ message }) => message))).toEqual([
    [expect.stringContaining('(1 row: "gold")')],
    [],
    [expect.stringContaining('(1 row: "lead")')],
  ]);
});

test('rows for different versions stay apart', async () => {
  const predictors = [1, 2].map((version) => new Predictor({ ...churn, version }));
  const responses = await Promise.all([0, 1, 1, 0].map((at) => predictTogether(predictors[at], CHURN_ROW)));
  expect(responses.map(({ version }) => version)).toEqual([1, 2, 2, 1]);
});
