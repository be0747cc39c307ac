import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { exportModel } from '../../cli/commands/export.ts';
import { writeModel } from '../../local/runner/model-folder.ts';
import { importFolder } from '../interop/imports.ts';
import { IN_ROUNDS } from '../learners/common.ts';
import {
  CASES,
  expectSparksFit,
  largestRelativeError,
  predictionsOf,
  ROWS,
  trainCase,
} from '../learners/regression-cases.ts';
import { askPython } from '../support/python.ts';
import { record } from '../support/recorded.ts';

const RECORDED_ROWS = 8;
const TAILS = {
  points: [-30, -8, -2.6, -2.4, -1, -1e-3, 0, 0.5, 1.7, 3, 6],
  freedoms: [1, 2, 7, 29, 31, 1000, 1e7],
};

const root = mkdtempSync(join(tmpdir(), 'blobfit-regression-'));
const ours = {};
let answers;
afterAll(() => rmSync(root, { recursive: true }));

test('Spark answers', async () => {
  const cases = {};
  for (const [at, [name, stages]] of Object.entries(CASES).entries()) {
    const [folder, saved, exported, onnx] = ['model', 'saved', 'exported', 'onnx'].map((part) =>
      join(root, `${at}-${part}`),
    );
    const model = await trainCase(name);
    await writeModel(folder, model);
    await exportModel(folder, { format: 'spark', out: exported });
    const hasText = 'Tokenizer' in stages[0];
    if (!hasText) await exportModel(folder, { format: 'onnx', out: onnx });
    cases[name] = { stages, saved, exported, onnx: hasText ? undefined : onnx };
    ours[name] = { predictions: predictionsOf(model), saved };
  }
  const { version, tails, ...answer } = await askPython('regression.py', { rows: ROWS, cases, ...TAILS });
  answers = answer.cases;
  expect(Object.keys(answers)).toEqual(Object.keys(CASES));
  const fits = Object.entries(answers).map(([name, { fit }]) => [
    name,
    { ...fit, predictions: fit.predictions.slice(0, RECORDED_ROWS) },
  ]);
  record('regression', { version, fits: Object.fromEntries(fits), tails });
});

describe.each(Object.keys(CASES))('%s', (name) => {
  test("has Spark's predictions and estimates, in memory and in rounds", async () => {
    await expectSparksFit(name, answers[name].fit);
    await expectSparksFit(name, answers[name].fit, IN_ROUNDS);
  });

  test('is imported and exported', async () => {
    const { fit, exported, onnx } = answers[name];
    const { predictor } = await importFolder(ours[name].saved);
    expect(largestRelativeError(predictionsOf(predictor.model), fit.predictions)).toBeLessThan(1e-9);
    expect(largestRelativeError(ours[name].predictions, exported)).toBeLessThan(1e-9);
    if (onnx)
      expect(largestRelativeError(ours[name].predictions, onnx)).toBeLessThan(
        name.endsWith('probit') ? 1e-5 : 1e-9,
      );
  });
});
