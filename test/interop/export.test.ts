// Spark and onnxruntime run the exports in test/spark. Here an export is read back by the import.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { exportModel } from '../../cli/commands/export.ts';
import { writeModel } from '../../local/runner/model-folder.ts';
import { bytesField, integerField } from '../../shared/data/formats/onnx/protobuf.ts';
import { paramFromJson, paramsToJson } from '../../shared/data/formats/spark-ml/double-params.ts';
import { exportToSpark } from '../../shared/interop/export/export-model.ts';
import { forSpark3, selectedExpressions, substituteColumns } from '../../shared/interop/export/sql-text.ts';
import { exportToOnnx } from '../../shared/interop/onnx/export-model.ts';
import { readingWarnings } from '../../shared/interop/reading-warnings.ts';
import { fixtureFile, scratchFolder } from '../support/files.ts';
import { recorded } from '../support/recorded.ts';
import { IMPORT_CASES, importFolder } from './imports.ts';
import { trainCase } from './pipelines.ts';
import { assembler, savedFolder, select, summing, writeFiles } from './saved-folders.ts';
import { expectSameScores } from './synthetic.ts';

const modelOf = async (folder) => (await importFolder(folder)).predictor.model;

async function thereAndBack(model) {
  return (await importFolder(writeFiles((await exportToSpark(model)).files), model.inputs)).predictor;
}

test.each([
  ['spark-2', 'old-stages'],
  ['spark-2', 'old-formula'],
  ['spark-4', 'text'],
  ['spark-4', 'categories'],
  ['spark-4', 'formula'],
  ['spark-4', 'formula-without-intercept'],
])("%s's model %s keeps its scores through an export", async (spark, name) => {
  const predictor = await thereAndBack(await modelOf(fixtureFile(`${spark}/${name}`)));
  expectSameScores(predictor.predict(IMPORT_CASES[name].rows), recorded(`import-${spark}`).saved[name], 1e-9);
});

test('a trained model keeps its scores, with shadowed columns and unseen categories', async () => {
  const { predictor, rows } = await trainCase(scratchFolder(), 'formula');
  const { classes, predictions } = predictor.predict(rows);
  const returned = (await thereAndBack(predictor.model)).predict(rows).predictions;
  expectSameScores({ classes, predictions }, returned, 1e-12);
  expect(returned.map((row) => row.predictedLabel)).toEqual(predictions.map((row) => row.prediction));
});

test('only columns are renamed in SQL', () => {
  const sql = "year(date) + YEAR + extract(year FROM CAST(`date` AS date)) + length('year') + __THIS__.year";
  expect(substituteColumns(sql, (name) => `my_${name.toLowerCase()}`)).toBe(
    "year(my_date) + my_year + extract(year FROM CAST(my_date AS date)) + length('year') + my_year",
  );
});

test('names of days and months are written as Spark 3 knows them', () => {
  expect(forSpark3("dayname || DayName(date_add(d, length(monthname(d)))) || 'dayname(d)'")).toBe(
    "dayname || date_format(date_add(d, length(date_format(d, 'MMM'))), 'EEE') || 'dayname(d)'",
  );
});

test("a SELECT's expressions are found without their aliases", () => {
  const statement =
    "SELECT *, a, __THIS__.*, trim(BOTH ',' FROM b) AS c, a IS DISTINCT FROM b d, a * 2 FROM __THIS__ WHERE a > 0";
  expect(selectedExpressions(statement).map((text) => text.trim())).toEqual([
    'a',
    "trim(BOTH ',' FROM b)",
    'a IS DISTINCT FROM b',
    'a * 2',
  ]);
});

test('a double parameter never looks like an integer, and keeps its value', () => {
  const property = fc.property(fc.oneof(fc.double(), fc.integer()), (p) => {
    const json = paramsToJson({ p });
    expect(json).not.toMatch(/:-?\d+}/);
    expect(Number(paramFromJson('p', JSON.parse(json).p))).toBe(p + 0);
  });
  fc.assert(property, { seed: 1 });
});

test('an export says which columns need more than a plain read', () => {
  const inputs = [
    { name: 'plain', type: 'double', reading: { decimal: '.' } },
    { name: 'price', type: 'double', reading: { decimal: ',', unit: '€' } },
    { name: 'age', type: 'int', reading: { nullValues: ['-999'] } },
  ];
  expect(readingWarnings(inputs.slice(0, 1))).toEqual([]);
  expect(readingWarnings(inputs)[0].message).toContain(
    '"price" (a decimal comma, the sign €), "age" (null written as "-999")',
  );
});

describe('ONNX', () => {
  test("fields are encoded as in Protocol Buffers' guide", () => {
    const hex = (bytes) => Buffer.from(bytes).toString('hex');
    expect(hex(integerField(1, 150))).toBe('089601');
    expect(hex(integerField(1, -2))).toBe('08feffffffffffffffff01');
    expect(hex(bytesField(2, 'testing'))).toBe('120774657374696e67');
  });

  test('a stage that it cannot express is named', async () => {
    const text = await modelOf(fixtureFile('spark-4/text'));
    await expect(exportToOnnx(text)).rejects.toThrow(/^Tokenizer \(stage 2\): ONNX can't express/);
    const sql = await modelOf(savedFolder([select('hour(a) + 1 AS v'), assembler('v'), summing(1)]));
    await expect(exportToOnnx(sql)).rejects.toThrow(
      /^SQLTransformer \(stage 1\): ONNX can't express SQL's hour/,
    );
  });
});

describe('blobfit export', () => {
  async function modelFolder() {
    const folder = scratchFolder();
    await writeModel(folder, await modelOf(fixtureFile('spark-4/tuned')));
    return folder;
  }

  test('fills an empty folder, and replaces an earlier export whole', async () => {
    const [model, out] = [await modelFolder(), scratchFolder()];
    await exportModel(model, { format: 'spark', out });
    const stages = readdirSync(join(out, 'stages'));
    mkdirSync(join(out, 'stages/9_stale'));
    await exportModel(model, { format: 'spark', out });
    expect(readdirSync(join(out, 'stages'))).toEqual(stages);
    for (const _ of [1, 2]) await exportModel(model, { format: 'onnx', out: join(model, 'model.onnx') });
    expect(readdirSync(model)).toEqual(['model.json', 'model.onnx']);
  });

  test('leaves anything else as it is', async () => {
    const [model, sparks, added] = [await modelFolder(), scratchFolder(), scratchFolder()];
    const file = join(model, 'model.json');
    const before = readFileSync(file);
    cpSync(fixtureFile('spark-4/tuned'), sparks, { recursive: true });
    await exportModel(model, { format: 'spark', out: added });
    writeFileSync(join(added, 'notes.txt'), 'mine');
    for (const out of [model, sparks, added, file]) {
      await expect(exportModel(model, { format: 'spark', out })).rejects.toThrow(
        /other than an earlier export/,
      );
    }
    await expect(exportModel(model, { format: 'onnx', out: file })).rejects.toThrow(
      /other than an earlier export/,
    );
    await expect(exportModel(model, { format: 'onnx', out: model })).rejects.toThrow(/is a folder/);
    await expect(exportModel(model, { format: 'spark', out: join(file, 'below') })).rejects.toThrow(
      /can't be written/,
    );
    expect(readFileSync(file)).toEqual(before);
    expect(readdirSync(added)).toContain('notes.txt');
    expect(readdirSync(sparks)).toEqual(['metadata', 'stages']);
  });
});
