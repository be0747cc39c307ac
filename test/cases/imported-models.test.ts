import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { importModel, loadModel, predict } from '../../library/index.ts';
import { importFolders } from '../../local/runner/import-folders.ts';
import { arrayOf, DOUBLE, STRING, vectorField } from '../../shared/data/formats/spark-ml/write-data.ts';
import { storeVector } from '../../shared/data/table/stored-vector.ts';
import { declareInput } from '../../shared/interop/import/declared-types.ts';
import { rowsOfCsv } from '../batch/support.ts';
import { largestGap, scoreBody, scoreCsvBothWays, scoreFile, scoreRows } from '../interop/routes.ts';
import { SAVED_CASES, SPLIT_ROWS, SPLIT_VECTORS } from '../interop/saved-cases.ts';
import { assembler, feature, savedFolder, select, summing } from '../interop/saved-folders.ts';
import { blobfit } from '../support/command.ts';
import { fixtureFile, scratchFolder } from '../support/files.ts';
import { recorded } from '../support/recorded.ts';

const SPARK = recorded('import-cases');
const [FEATURES, LR] = SAVED_CASES.split.folders;

const importing = (folders, types = {}) =>
  importFolders(folders, { types: Object.entries(types).map(([name, type]) => declareInput(name, type)) });
const expectSparks = ({ probabilities }, theirs) =>
  expect(largestGap(probabilities, theirs)).toBeLessThan(1e-9);

function csvCase(name) {
  const file = (path) => fixtureFile(`cases/import-${name}/${path}`);
  const theirs = readFileSync(file('spark-probability_1.txt'), 'utf8').trim().split('\n').map(Number);
  return { folder: file('spark-model'), csv: readFileSync(file('data.csv'), 'utf8'), theirs };
}

test.each(['padded-values', 'na-category-keep', 'padded-header', 'backtick-column', 'sparklyr-this'])(
  "import-%s has Spark's probabilities as a file, as a CSV request and as JSON",
  async (name) => {
    const { folder, csv, theirs } = csvCase(name);
    const { model } = await importing([folder]);
    for (const ours of [...(await scoreCsvBothWays(model, csv)), scoreRows(model, rowsOfCsv(csv))]) {
      expectSparks(ours, theirs);
      expect(ours.warnings).toEqual([]);
    }
  },
);

test('a model that the release imported with back quotes in a name reads both spellings', async () => {
  const { folder, csv, theirs } = csvCase('backtick-column');
  const { model } = await importing([folder]);
  const released = JSON.parse(JSON.stringify(model).replaceAll('Sepal.Length', '`Sepal.Length`'));
  for (const ours of await scoreCsvBothWays(released, csv)) expectSparks(ours, theirs);
  expectSparks(scoreRows(released, [{ '`Sepal.Length`': 1 }, { 'Sepal.Length': 2 }]), theirs.slice(0, 2));
});

test("import-struct-field has Spark's probabilities", async () => {
  const { folders, file } = SAVED_CASES.struct;
  const { model } = await importing(folders);
  expectSparks(await scoreFile(model, readFileSync(file), 'in.parquet'), SPARK.struct);
  expectSparks(scoreRows(model, [{ s: { a: 0.126, b: -0.664 } }]), SPARK.struct.slice(0, 1));
});

describe('several folders', () => {
  test("import-split-save has Spark's probabilities, by the command and by the library", async () => {
    const out = scratchFolder();
    expect(await blobfit(['import', FEATURES, LR, '--out', out])).toMatchObject({ code: 0 });
    for (const model of [await loadModel(out), (await importModel([FEATURES, LR])).model]) {
      const probabilities = predict(model, SPLIT_ROWS).predictions.map(({ probability }) => probability[1]);
      expectSparks({ probabilities }, SPARK.split);
    }
  });

  const stage = (name) => join(FEATURES, 'stages', name);
  const [indexer, vector] = ['0_StringIndexer_099b9d4dc14c', '1_VectorAssembler_d7a03639cbf7'].map(stage);

  test('may be single stages', async () => {
    expectSparks(scoreRows((await importing([indexer, vector, LR])).model, SPLIT_ROWS), SPARK.split);
  });

  test.each([
    [[LR, FEATURES], /comes after the learner.*in the order in which they run/],
    [[vector, indexer, LR], /reads "c_i", which StringIndexer in .* makes only after it/],
    [[indexer, LR], /such as "c_i", reaches the learner, and no folder makes "features"/],
    [[FEATURES], /name the learner's folder after this one/],
  ])('are refused in the wrong order, or with one missing (%#)', async (folders, message) => {
    await expect(importing(folders)).rejects.toThrow(message);
  });
});

describe('a model that starts from vectors', () => {
  const margin = (model, row) => -Math.log(1 / scoreRows(model, [row]).probabilities[0] - 1);

  test('may be a classifier alone', async () => {
    const { model } = await importing([LR]);
    expect(model.inputs).toEqual([{ name: 'features', type: 'vector', size: 2 }]);
    expectSparks(scoreRows(model, SPLIT_VECTORS), SPARK.split);
    const csv = `features\n${SPLIT_VECTORS.map(({ features }) => `"[${features}]"\n`).join('')}`;
    for (const ours of await scoreCsvBothWays(model, csv)) expectSparks(ours, SPARK.split);
    expect(scoreRows(model, [model.example]).warnings).toEqual([]);
    expect(() => scoreRows(model, [{ features: [1, 2, 3] }])).toThrow(/2 numbers/);
  });

  test('may scale them first', async () => {
    const scaler = feature(
      'StandardScalerModel',
      { inputCol: 'raw', outputCol: 'features', withMean: true },
      [vectorField('std', storeVector(2, [2, 4])), vectorField('mean', storeVector(2, [1, 1]))],
    );
    const { model } = await importing([savedFolder([scaler]), savedFolder([summing(2)])]);
    expect(margin(model, { raw: [2, 2] })).toBeCloseTo(0.5 + 0.25, 12);
  });

  const hint = feature('VectorSizeHint', { inputCol: 'b', size: 3 });
  test.each([
    [[assembler('b')], {}, { b: [0.5, 0, 0, 1] }],
    [[assembler('a', 'b')], { b: 'vector' }, { a: 0.5, b: [0, 0, 1] }],
    [[hint, assembler('a', 'b')], {}, { a: 0.5, b: [0, 0, 1] }],
    [[assembler('a', 'b')], { a: 'vector(2)', b: 'vector' }, { a: [0.5, 0], b: [0, 1] }],
  ])('finds the size of one that is assembled (%#)', async (stages, types, row) => {
    const { model } = await importing([savedFolder([...stages, summing(4)])], types);
    expect(margin(model, row)).toBeCloseTo(1.5, 12);
  });

  test('asks for a size where two are open', async () => {
    const folder = savedFolder([assembler('a', 'b'), summing(4)]);
    await expect(importing([folder], { a: 'vector', b: 'vector' })).rejects.toThrow("'a=vector(10)'");
  });
});

describe('an MLflow model', () => {
  function mlflowFolder(saved, flavor, inputs) {
    const folder = scratchFolder();
    cpSync(saved, join(folder, 'sparkml'), { recursive: true });
    const signature = inputs ? `signature:\n  inputs: '${JSON.stringify(inputs)}'\n  params: null\n` : '';
    const flavors = `flavors:\n  python_function:\n    loader_module: mlflow.spark\n  ${flavor}\n`;
    writeFileSync(join(folder, 'MLmodel'), `artifact_path: model\n${flavors}${signature}`);
    return folder;
  }
  const { folder: saved, csv, theirs } = csvCase('padded-values');

  test('is imported by its spark flavor', async () => {
    const { model } = await importing([mlflowFolder(saved, 'spark: { model_data: sparkml }')]);
    expectSparks(scoreBody(model, csv), theirs);
  });

  test('has its signature settle the types that its stages leave open, and no others', async () => {
    const stages = [
      feature('ImputerModel', { inputCol: 'a', outputCol: 'u' }, [['a', DOUBLE, 2.75]]),
      feature('StringIndexerModel', { inputCol: 'b', outputCol: 'v' }, [
        ['labelsArray', arrayOf(arrayOf(STRING)), [['2', '1']]],
      ]),
      select('c / 60.0 AS w'),
    ];
    const folder = savedFolder([...stages, assembler('u', 'v', 'w'), summing(3)]);
    expect((await importing([folder])).warnings[0].message).toContain('--types a=double,c=double');
    const inputs = Object.entries({ a: 'integer', b: 'double', c: 'long', unused: 'binary' });
    const signature = inputs.map(([name, type]) => ({ type, name, required: true }));
    const { model, warnings } = await importing([
      mlflowFolder(folder, 'spark: { model_data: ./sparkml/ }', signature),
    ]);
    expect(model.inputs.map(({ type }) => type)).toEqual(['int', 'string', 'long']);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['sklearn: { pickled_model: model.pkl }', /the flavors "python_function", "sklearn"/],
    ['spark: { model_data: sparkml/../../other }', /outside the model's folder/],
    [`spark: { model_data: ${saved} }`, /outside the model's folder/],
    ['spark: { model_data: link }', /outside the model's folder/],
    ['spark: { model_data: lost }', /lost holds no saved Spark model/],
    ['spark: [', /MLmodel is damaged/],
  ])('is refused for a flavor that is not a saved model inside it (%#)', async (flavor, message) => {
    const folder = mlflowFolder(saved, flavor);
    symlinkSync(saved, join(folder, 'link'));
    await expect(importing([folder])).rejects.toThrow(message);
  });
});
