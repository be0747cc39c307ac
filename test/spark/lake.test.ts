import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectVersions, readSource } from '../data/lake/support.ts';
import { fixtureFile, scratchFolder } from '../support/files.ts';
import { askPython } from '../support/python.ts';
import { record } from '../support/recorded.ts';

function keep(name, folder, answer) {
  if (!process.env.BLOBFIT_RECORD) return;
  record(name, answer);
  rmSync(fixtureFile(name), { recursive: true, force: true });
  cpSync(folder, fixtureFile(name), { recursive: true });
}

async function expectAsDeltalake(question) {
  const folder = scratchFolder();
  const tables = await askPython('delta_tables.py', { folder, ...question });
  for (const [name, versions] of Object.entries(tables)) {
    expect(versions.at(-1), name).not.toBeNull();
    await expectVersions(join(folder, name), versions);
  }
  return { folder, tables };
}

test('the recorded Delta histories are read as deltalake reads them', async () => {
  const { folder, tables } = await expectAsDeltalake({ seeds: [1, 3], steps: 4, vectorRows: 24 });
  keep('delta', folder, tables);
});

test('every version of 20 more is too, and a filter loses no row to statistics', async () => {
  const seeds = Array.from({ length: 20 }, (_, i) => 100 + i);
  const { folder, tables } = await expectAsDeltalake({ seeds, steps: 9, vectorRows: 200_000 });
  const filters = {
    'id >= 12': (row) => row.id >= 12,
    'amount IS NULL': (row) => row.amount === null,
    'ratio > 0.1 AND ratio < 0.2': (row) => row.ratio > 0.1 && row.ratio < 0.2,
    "at > timestamp '2024-02-29 23:59:59.9992'": (row) =>
      row.at > Date.UTC(2024, 1, 29, 23, 59, 59, 999) * 1000,
    [`note > '${'n'.repeat(70)}y'`]: (row) => row.note > `${'n'.repeat(70)}y`,
    "city = '007'": (row) => row.city === '007',
    'home.rooms = 4': (row) => row['home.rooms'] === 4,
  };
  let pruned = 0;
  for (const seed of seeds) {
    for (const [filter, passes] of Object.entries(filters)) {
      const expected = tables[`history-${seed}`].at(-1).filter(passes);
      if (expected.length === 0) continue;
      const { rows, plan } = await readSource(join(folder, `history-${seed}`), { prepare: [{ filter }] });
      expect(rows.filter(passes), `${filter} in ${seed}`).toEqual(expected);
      pruned += plan.filesPruned;
    }
  }
  expect(pruned).toBeGreaterThan(seeds.length);
});

test('Iceberg tables are read as PyIceberg reads them', async () => {
  const folder = scratchFolder();
  const tables = await askPython('iceberg_tables.py', { folder });
  for (const [name, rows] of Object.entries(tables))
    expect((await readSource(join(folder, name))).rows).toEqual(rows);
  keep('iceberg', folder, tables);
});

test("a streaming sink gives the rows that Spark reads from it, once it's moved", async () => {
  const folder = scratchFolder();
  const rows = await askPython('stream_sink.py', { folder });
  expect(rows).toHaveLength(8);
  expect((await readSource(join(folder, 'moved'))).rows).toEqual(rows);
});
