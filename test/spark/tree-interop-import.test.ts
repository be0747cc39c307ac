// BLOBFIT_PYTHON names a virtualenv with another version of PySpark.
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { importFolder } from '../interop/imports.ts';
import { SCHEMA, TRAINING_ROWS } from '../interop/synthetic.ts';
import { expectSameAnswers, TREE_IMPORTS, TREE_ROWS } from '../interop/tree-imports.ts';
import { fixtureFile } from '../support/files.ts';
import { askPython } from '../support/python.ts';
import { record } from '../support/recorded.ts';

const root = mkdtempSync(join(tmpdir(), 'blobfit-trees-'));
let spark;

beforeAll(async () => {
  const save = Object.fromEntries(
    Object.keys(TREE_IMPORTS).map((name) => [
      name,
      { schema: SCHEMA, rows: TREE_ROWS, folder: join(root, name) },
    ]),
  );
  spark = await askPython('tree_interop.py', { training: TRAINING_ROWS, save });
  if (process.env.BLOBFIT_RECORD) keepAsFixtures(`spark-${spark.version.split('.')[0]}-trees`);
});
afterAll(() => rmSync(root, { recursive: true }));

function keepAsFixtures(name) {
  record(`import-${name}`, { version: spark.version, saved: spark.saved });
  rmSync(fixtureFile(name), { recursive: true, force: true });
  cpSync(root, fixtureFile(name), {
    recursive: true,
    filter: (path) => !/^(\.|_SUCCESS$)/.test(basename(path)),
  });
}

test.each(Object.entries(TREE_IMPORTS))('Spark → import → predict: %s', async (name, type) => {
  expect(spark.saved[name].error).toBeUndefined();
  const { predictor } = await importFolder(join(root, name));
  expect(predictor.model.learner.type).toBe(type);
  expectSameAnswers(predictor, TREE_ROWS, spark.saved[name]);
});
