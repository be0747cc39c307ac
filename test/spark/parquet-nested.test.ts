import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectSparksFit, NESTED_FILES, readNested } from '../data/source/nested-files.ts';
import { fixtureFile, scratchFolder } from '../support/files.ts';
import { askPython } from '../support/python.ts';
import { record } from '../support/recorded.ts';

test('vectors and structs of Spark, PyArrow and Polars read as PyArrow reads them, and fit as in Spark', async () => {
  const folder = scratchFolder();
  const answer = await askPython('parquet_nested.py', { folder });
  record('parquet-nested', answer);
  if (process.env.BLOBFIT_RECORD) cpSync(folder, fixtureFile('parquet/nested'), { recursive: true });
  for (const [name, like] of NESTED_FILES)
    expect.soft(await readNested(folder, name), name).toEqual(answer.columns[like]);
  await expectSparksFit(folder, answer.fitted);
});
