// BLOBFIT_PYTHON names a virtualenv with another version of PySpark.
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { expectImportToMatch, IMPORT_CASES, importFolder } from '../interop/imports.ts';
import { SCHEMA, TRAINING_ROWS } from '../interop/synthetic.ts';
import { fixtureFile } from '../support/files.ts';
import { askPython } from '../support/python.ts';
import { record } from '../support/recorded.ts';

const NOT_OF_THIS_VERSION = 'a model for another version of Spark';

const root = mkdtempSync(join(tmpdir(), 'blobfit-import-'));
let spark;

beforeAll(async () => {
  const cases = Object.entries({ ...IMPORT_CASES, unsupported: { rows: [] } });
  const save = cases.map(([name, { rows }]) => ({ name, rows, folder: join(root, name) }));
  spark = await askPython('interop.py', { schema: SCHEMA, training: TRAINING_ROWS, save });
  expect(Object.keys(spark.saved)).not.toEqual([]);
  if (process.env.BLOBFIT_RECORD) keepAsFixtures(`spark-${spark.version.split('.')[0]}`);
});
afterAll(() => rmSync(root, { recursive: true }));

function keepAsFixtures(name) {
  record(`import-${name}`, { version: spark.version, saved: spark.saved });
  rmSync(fixtureFile(name), { recursive: true, force: true });
  const isNeeded = (path) => !/^(\.|_SUCCESS$|estimator$|evaluator$)/.test(basename(path));
  cpSync(root, fixtureFile(name), { recursive: true, filter: isNeeded });
}

test.for(Object.keys(IMPORT_CASES))('Spark → import → predict: %s', async (name, { skip }) => {
  skip(!spark.saved[name], NOT_OF_THIS_VERSION);
  expect(spark.saved[name].error).toBeUndefined();
  await expectImportToMatch(join(root, name), name, spark.saved[name]);
});

test('an unsupported stage is named', async ({ skip }) => {
  skip(!spark.saved.unsupported, NOT_OF_THIS_VERSION);
  await expect(importFolder(join(root, 'unsupported'))).rejects.toThrow(/can't run: PolynomialExpansion/);
});
