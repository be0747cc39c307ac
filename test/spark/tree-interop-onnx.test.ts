import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { exportToOnnx } from '../../shared/interop/onnx/export-model.ts';
import { TREE_EXPORTS } from '../interop/tree-exports.ts';
import { expectSameAnswers } from '../interop/tree-imports.ts';
import { askPython } from '../support/python.ts';

const root = mkdtempSync(join(tmpdir(), 'blobfit-trees-'));
const ROW = { a: 1, b: 1, c: 1, d: 1, e: 1, f: 1 };
const REFUSED = [
  ['random GBT', null],
  ['random GBT with thresholds', null],
  ['random GBT with thresholds', '-Infinity'],
  ['boosted, four classes', 'Infinity'],
  ['boosted, Poisson', 'Infinity'],
  ['blend, three classes', null],
];
const cases = {};
let answers;

beforeAll(async () => {
  for (const [name, make] of Object.entries(TREE_EXPORTS)) cases[name] = await make(root);
  const asked = {};
  for (const [name, { predictor, rows }] of Object.entries(cases)) {
    asked[name] = { file: join(root, `${name}.onnx`), rows };
    writeFileSync(asked[name].file, (await exportToOnnx(predictor.model)).bytes);
  }
  for (const [name, c] of REFUSED) asked[[name, c]] = { ...asked[name], rows: [{ ...ROW, c }, ROW] };
  answers = await askPython('onnx_run.py', asked);
});
afterAll(() => rmSync(root, { recursive: true }));

test.each(Object.keys(TREE_EXPORTS))('export → onnxruntime: %s', (name) => {
  expectSameAnswers(cases[name].predictor, cases[name].rows, answers[name]);
});

test.each(REFUSED)('a row that scoring refuses gets no scores: %s, given %s', (name, c) => {
  const { predictor } = cases[name];
  expect(() => predictor.predict([{ ...ROW, c: c && Number(c) }])).toThrow(/"c"/);
  const [refused, usual] = answers[[name, c]].rows;
  const blanks = usual.probability?.map(() => null);
  expect(refused).toEqual({ prediction: blanks ? -1 : null, probability: blanks, rawPrediction: blanks });
  expectSameAnswers(predictor, [ROW], { rows: [usual] });
});
