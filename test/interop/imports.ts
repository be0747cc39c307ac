// What to expect of the models that test/spark/interop_models.py has Spark save.
import { expect } from 'vitest';
import { readSparkFolder } from '../../shared/data/formats/spark-ml/read-folder.ts';
import { FolderStore } from '../../shared/engine/storage/folder-store.ts';
import { importSparkModel } from '../../shared/interop/import/import-model.ts';
import { decodeModel, encodeModel } from '../../shared/model/model.ts';
import { Predictor } from '../../shared/model/predictor.ts';
import { expectSameScores, STRANGE_ROWS, USUAL_ROWS } from './synthetic.ts';

const usual = USUAL_ROWS.slice(0, 20);
const strange = STRANGE_ROWS.slice(0, 20);

/** Classes are in the order of their frequency among the training rows. */
export const IMPORT_CASES = {
  text: { rows: usual, classes: ['yes', 'no'], inputs: { note: 'string' } },
  categories: {
    rows: strange,
    classes: [0, 1],
    inputs: { at: 'timestamp', flag: 'boolean', city: 'string', rating: 'double', code: 'long' },
  },
  numbers: { rows: usual, classes: ['top', 'mid', 'low'], wholeInputs: ['holes'] },
  formula: {
    rows: strange,
    // Under `keep`, Spark's formula gives the label an extra class too.
    classes: ['yes', 'no', '__unknown'],
    inputs: { city: 'string', shop: 'string', x: 'double', flag: 'double' },
  },
  'formula-without-intercept': { rows: usual, classes: ['top', 'mid', 'low'] },
  'old-stages': {
    rows: usual,
    classes: ['yes', 'no'],
    inputs: { city: 'string', note: 'string', x: 'double' },
  },
  'old-formula': { rows: usual, classes: ['top', 'mid', 'low'] },
  tuned: { rows: usual, classes: [0, 1], inputs: { x: 'double', count: 'double' } },
};

/** By way of model.json, as a served model comes. */
export async function importFolder(folder, types = []) {
  const saved = await readSparkFolder(new FolderStore(folder), 'saved');
  const { model, warnings } = await importSparkModel(saved, { name: 'imported', types });
  return { predictor: new Predictor(decodeModel(encodeModel(model), 'model.json')), warnings };
}

export async function expectImportToMatch(folder, name, theirs) {
  const { rows, classes, inputs, wholeInputs = [] } = IMPORT_CASES[name];
  const types = wholeInputs.map((column) => ({ name: column, type: 'int' }));
  const { predictor } = await importFolder(folder, types);
  const { model } = predictor;
  const response = predictor.predict(rows);
  expect(response.classes).toEqual(classes);
  if (inputs) expect(Object.fromEntries(model.inputs.map(({ name, type }) => [name, type]))).toEqual(inputs);
  expect(response.predictions).toMatchObject(theirs.map(({ names }) => names));
  expect(predictor.predict([model.example]).warnings).toEqual([]);
  expectSameScores(response, theirs, 1e-9);
}
