import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { exportModel } from '../../cli/commands/export.ts';
import { importModel } from '../../library/index.ts';
import { readRecords } from '../../shared/data/formats/records.ts';
import { toRecords } from '../../shared/data/table/values.ts';
import { compileDerivation } from '../../shared/model/derivation.ts';
import { EXPORT_CASES, trainCase } from '../interop/pipelines.ts';
import { SAVED_CASES, SPLIT_VECTORS } from '../interop/saved-cases.ts';
import { expectSameScores, USUAL_ROWS } from '../interop/synthetic.ts';
import { askPython } from '../support/python.ts';
import { recorded } from '../support/recorded.ts';

const NAMES = Object.keys(EXPORT_CASES).filter((name) => EXPORT_CASES[name].onnx !== false);
const REFUSED_ROWS = [{ city: 'Lima' }, { city: null }, { x: null }].map((fault) => ({
  ...USUAL_ROWS[0],
  ...fault,
}));

const root = mkdtempSync(join(tmpdir(), 'blobfit-onnx-'));
const trained = {};
let answers;

beforeAll(async () => {
  const cases = {};
  for (const name of NAMES) {
    trained[name] = await trainCase(root, name);
    const { folder, rows, predictor } = trained[name];
    const file = join(folder, 'model.onnx');
    await exportModel(folder, { format: 'onnx', out: file });
    const derived = compileDerivation(predictor.model)(readRecords(rows, predictor.model.inputs));
    cases[name] = { file, rows: toRecords(derived) };
  }
  const [folder, file] = [join(root, 'bare'), join(root, 'bare.onnx')];
  await importModel(SAVED_CASES.split.folders.slice(1), { out: folder });
  await exportModel(folder, { format: 'onnx', out: file });
  cases.bare = { file, rows: SPLIT_VECTORS };
  answers = await askPython('onnx_run.py', { ...cases, refused: { ...cases.strict, rows: REFUSED_ROWS } });
});
afterAll(() => rmSync(root, { recursive: true }));

test.each(NAMES)('train → export → onnxruntime: %s', (name) => {
  const { predictor, rows } = trained[name];
  const { columns, target } = predictor.model;
  expectSameScores(predictor.predict(rows), answers[name].rows, 1e-5);
  expect(answers[name].outputs).toEqual([columns.prediction, columns.probability, columns.rawPrediction]);
  expect(JSON.parse(answers[name].classes)).toEqual(target.classes);
});

test("a vector is one input, and gives Spark's scores", () => {
  const theirs = recorded('import-cases').split.map((probability) => expect.closeTo(probability, 9));
  expect(answers.bare.rows.map(({ probability }) => probability[1])).toEqual(theirs);
});

test('a row that scoring refuses gets no scores', () => {
  for (const row of REFUSED_ROWS) expect(() => trained.strict.predictor.predict([row])).toThrow();
  expect(answers.refused.rows).toEqual(
    REFUSED_ROWS.map(() => ({ prediction: -1, probability: [null, null], rawPrediction: [null, null] })),
  );
});
