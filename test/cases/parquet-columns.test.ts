import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Predictor } from '../../shared/model/predictor.ts';
import { parquetOf } from '../data/source/nested-files.ts';
import { DataSet } from '../data/source/support.ts';
import { train } from '../pipeline/auto/train.ts';
import { fixtureFile, scratchFolder } from '../support/files.ts';

const caseFile = (name, path) => fixtureFile(`cases/${name}/${path}`);
const run = (name, data = caseFile(name, 'data')) =>
  train(readFileSync(caseFile(name, 'pipeline.yaml'), 'utf8'), { data });

test('spark-vector-only trains on the vector, and a request gives it as a list', async () => {
  const model = await run('spark-vector-only');
  expect(model.inputs).toEqual([{ name: 'features', type: 'vector', size: 2 }]);
  expect(model.summary).toMatchObject({ features: 2, rows: { read: 120 } });
  const [low, high] = new Predictor(model).predict([
    { features: [-2, 3] },
    { features: [2, -1] },
  ]).predictions;
  expect([low.prediction, high.prediction]).toEqual([0, 1]);
});

test('pandas-index-feature leaves the index out, and its request needs none', async () => {
  const model = await run('pandas-index-feature');
  expect(model.inputs.map(({ name }) => name)).toEqual(['x']);
  expect(model.summary.metrics.test.auc).toBeLessThan(0.65);
  const request = JSON.parse(readFileSync(caseFile('pandas-index-feature', 'request.json'), 'utf8'));
  expect(new Predictor(model).predict([request]).predictions).toHaveLength(1);
});

test('parquet-numbers-as-strings gives the model of same.csv', async () => {
  // A file's name decides how its rows are split.
  const csv = join(scratchFolder(), 'a.csv');
  cpSync(caseFile('parquet-numbers-as-strings', 'same.csv'), csv);
  const [parquet, same] = [
    await run('parquet-numbers-as-strings'),
    await run('parquet-numbers-as-strings', csv),
  ];
  expect(parquet.inputs.map(({ type }) => type)).toEqual(['double', 'timestamp', 'string']);
  expect(parquet.stages).toEqual(same.stages);
  expect(parquet.learner).toEqual(same.learner);
  expect(parquet.summary.metrics.test.auc).toBeGreaterThan(0.85);
});

test('and gives its metrics where a filter keeps those columns as text', async () => {
  const data = caseFile('parquet-numbers-as-strings', 'data');
  const typed = await run('parquet-numbers-as-strings');
  const filtered = await train(
    { label: 'y', prepare: [{ filter: "amount != '' AND seen > '2020'" }] },
    { data },
  );
  expect(filtered.inputs.map(({ type }) => type)).toEqual(['string', 'string', 'string']);
  expect(filtered.summary.metrics.test.logLoss).toBeCloseTo(typed.summary.metrics.test.logLoss, 6);
  expect(filtered.summary.warnings).toEqual([]);
});

test('nested-warning-count has no column to warn of, as its lists are vectors of one value', async () => {
  const { inputs, summary } = await run('nested-warning-count');
  expect(inputs.map(({ name }) => name)).toEqual(['x', 'plan']);
  expect(summary.warnings.filter(({ code }) => code === 'column-left-out')).toEqual([]);
});

test('four columns that ten files cannot give are counted as four', async () => {
  const file = parquetOf({ x: [1, 2], a: [['a'], []], b: [['b'], []], c: [[1], [1, 2]], d: [[[1]], []] });
  const files = Object.fromEntries(Array.from({ length: 10 }, (_, part) => [`p${part}.parquet`, file]));
  const { plan } = await new DataSet(files).plan();
  expect(plan.warnings.map(({ message }) => /column "(.)"/.exec(message)[1])).toEqual(['a', 'b', 'd']);
  expect(plan.warnings[2].message).toContain('(1 more like this');
});
