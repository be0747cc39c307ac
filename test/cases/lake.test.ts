import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { failureOf } from '../data/source/support.ts';
import { train } from '../pipeline/auto/train.ts';
import { fixtureFile } from '../support/files.ts';

const run = (name, data = 'data') =>
  train(readFileSync(fixtureFile(`cases/${name}/pipeline.yaml`), 'utf8'), {
    data: fixtureFile(`cases/${name}/${data}`),
  });

test('delta-removed-files has 80 rows, and the model records the version', async () => {
  const { summary, provenance } = await run('delta-removed-files');
  expect(summary.rows.read).toBe(80);
  expect(provenance.tables).toEqual([{ format: 'delta', path: '', version: 1, role: 'train' }]);
});

test.each([
  ['databricks-uncommitted', 'part-00000-tid-222-bbbb-2-1-c000.snappy.parquet'],
  ['hudi-old-versions', 'aaaa-0_0-1-1_20250102000000000.parquet'],
])('%s has the 120 rows of %s', async (name, file) => {
  const { summary, provenance, inputs } = await run(name);
  expect(summary.rows.read).toBe(120);
  expect(provenance.files.map(({ path }) => path)).toEqual([file]);
  expect(inputs.map((input) => input.name).sort()).toEqual(['plan', 'x']);
});

test.each(['data', 'data/data'])(
  'iceberg-old-snapshots, which has no manifests, is refused by name at %s',
  async (data) => {
    expect((await failureOf(run('iceberg-old-snapshots', data))).message).toMatch(/^The Iceberg table /);
  },
);

test('mltable-in-folder leaves the MLTable out, and lists it', async () => {
  const { summary, provenance } = await run('mltable-in-folder');
  expect(provenance.files.map(({ path }) => path)).toEqual(['train.csv']);
  expect(summary.warnings).toContainEqual({
    code: 'files-left-out',
    message: expect.stringContaining('"MLTable"'),
  });
});
