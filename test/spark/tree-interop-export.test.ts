// BLOBFIT_PYTHON names a virtualenv with another version of PySpark.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { exportToSpark } from '../../shared/interop/export/export-model.ts';
import { writeFiles } from '../interop/saved-folders.ts';
import { TREE_EXPORTS } from '../interop/tree-exports.ts';
import { expectSameAnswers, SPARKS_SIX } from '../interop/tree-imports.ts';
import { expectClose } from '../learners/common.ts';
import { askPython } from '../support/python.ts';
import { recorded } from '../support/recorded.ts';

const root = mkdtempSync(join(tmpdir(), 'blobfit-trees-'));
const cases = {};
let spark;

beforeAll(async () => {
  for (const [name, make] of Object.entries(TREE_EXPORTS)) cases[name] = await make(root);
  const load = {};
  for (const [name, { predictor, schema, rows }] of Object.entries(cases)) {
    const { files } = await exportToSpark(predictor.model);
    // Spark 3 reads a comma in a path as a separator.
    load[name] = { schema, rows, folder: writeFiles(files, mkdtempSync(join(root, 'spark-'))) };
  }
  spark = await askPython('tree_interop.py', { load });
});
afterAll(() => rmSync(root, { recursive: true }));

test.each(Object.keys(TREE_EXPORTS))('export → Spark → transform: %s', (name) => {
  expectSameAnswers(cases[name].predictor, cases[name].rows, spark.loaded[name]);
});

test.each(Object.keys(SPARKS_SIX))('Spark gets its own featureImportances back: %s', (name) => {
  const { importances } = recorded('import-spark-4-trees').saved[name];
  expect(importances.filter((importance) => importance > 0).length).toBeGreaterThan(1);
  expectClose(spark.loaded[name].importances, importances, 1e-9);
});
