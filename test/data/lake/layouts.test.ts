import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import avro from 'avsc';
import { describe, expect, test } from 'vitest';
import { fixtureFile, scratchFolder } from '../../support/files.ts';
import { recorded } from '../../support/recorded.ts';
import { failureOf } from '../source/support.ts';
import { folderWith, idFile, parquetOf, readSource } from './support.ts';

const idsIn = async (folder, below = '') => (await readSource(join(folder, below))).ids;
const refusalOf = async (folder) => (await failureOf(readSource(folder))).message;

function avroOf(...records) {
  const encoder = new avro.streams.BlockEncoder(avro.Type.forValue(records[0]));
  for (const record of records) encoder.write(record);
  return buffer(encoder.end());
}

describe("Databricks' commit markers", () => {
  const part = (job, task = 0) => `part-0000${task}-tid-${job}-aaaa-1-1-c000.csv`;
  const commit = (added, removed = []) => JSON.stringify({ added, removed });
  const folder = () =>
    folderWith({
      [`day=1/${part(1)}`]: 'id\n1\n',
      'day=1/_committed_1': commit([part(1)]),
      [`day=1/${part(2)}`]: 'id\n2\n',
      [`day=1/${part(2, 1)}`]: 'id\n3\n',
      'day=1/_started_2': '',
      'day=1/_committed_2': commit([part(2)], [part(1)]),
      [`day=2/${part(2)}`]: 'id\n4\n',
      [`day=2/${part(3)}`]: 'id\n5\n',
      [`day=2/${part(3, 1)}`]: '',
      'day=2/_started_3': '',
      'day=2/_committed_3': '',
    });

  test('hide what was overwritten, retried or never committed, folder by folder', async () => {
    const { ids, warnings } = await readSource(folder());
    expect(ids).toEqual([2, 4]);
    expect(warnings.map(({ message }) => message)).toEqual([
      expect.stringContaining(`did not commit: "day=2/${part(3)}"`),
    ]);
    expect(await idsIn(folder(), 'day=1/part-*')).toEqual([2]);
  });

  test('are refused if damaged', async () => {
    const damaged = folderWith({ 'day=1/_committed_2': '{"added": [' }, folder());
    expect(await refusalOf(damaged)).toContain('Databricks commit marker day=1/_committed_2 is damaged');
  });
});

describe('Hudi', () => {
  const at = (day) => `202501${String(day).padStart(2, '0')}000000000`;
  const base = (group, day, id) => ({
    [`eu/no/${group}-0_0-1-1_${at(day)}.parquet`]: parquetOf({
      id: ['int', [id]],
      _hoodie_commit_time: ['string', [at(day)]],
    }),
  });
  const table = (more) =>
    folderWith({
      '.hoodie/hoodie.properties': 'hoodie.table.version=6\n',
      'eu/no/.hoodie_partition_metadata': 'partitionDepth=2',
      [`.hoodie/${at(2)}.commit`]: '{}',
      [`.hoodie/${at(3)}.commit`]: '{}',
      [`.hoodie/${at(9)}.inflight`]: '',
      '.hoodie/metadata/files/files-0_0-1-1_20250102000000000.hfile': 'x',
      ...base('archived', 1, 1),
      ...base('updated', 2, 2),
      ...base('updated', 3, 3),
      ...base('updated', 9, 9),
      ...more,
    });

  test("gives each file group's last committed file, without Hudi's own columns unless they are named", async () => {
    const { rows, tables, warnings } = await readSource(table());
    expect(rows).toEqual([{ id: 1 }, { id: 3 }]);
    expect([tables[0].version, warnings]).toEqual([at(3), []]);
    expect(await idsIn(table(), 'eu/no')).toEqual([1, 3]);
    expect(await idsIn(table(), 'eu')).toEqual([1, 3]);
    const named = await readSource(table(), { prepare: [{ filter: '_hoodie_commit_time IS NOT NULL' }] });
    expect(Object.keys(named.rows[0])).toContain('_hoodie_commit_time');
  });

  test('counts a commit that was archived past a savepoint', async () => {
    const savepoint = { [`.hoodie/${at(0)}.commit`]: '{}', [`.hoodie/${at(0)}.savepoint`]: '' };
    expect(await idsIn(table(savepoint))).toEqual([1, 3]);
  });

  test('drops the file groups that were replaced, as Hudi 0 and 1 record it', async () => {
    const replacement = { partitionToReplaceFileIds: { 'eu/no': ['updated-0'] } };
    const logs = {
      [`.hoodie/${at(4)}.replacecommit`]: JSON.stringify(replacement),
      [`.hoodie/timeline/${at(4)}_${at(5)}.replacecommit`]: await avroOf(replacement),
    };
    for (const [path, log] of Object.entries(logs))
      expect(await idsIn(table({ [path]: log, ...base('clustered', 4, 4) }))).toEqual([1, 4]);
  });

  test('refuses log files that no compaction has merged', async () => {
    const log = (day) => ({ [`eu/no/.updated-0_${at(day)}.log.1_0-1-1`]: 'x' });
    expect(await idsIn(table(log(2)))).toEqual([1, 3]);
    expect(await refusalOf(table(log(3)))).toMatch(/Hudi table .* uses merge-on-read log files/);
  });
});

describe('Iceberg', () => {
  const tables = recorded('iceberg');
  function copyOf(name, pattern) {
    const folder = scratchFolder();
    cpSync(fixtureFile(`iceberg/${name}`), folder, { recursive: true });
    const names = readdirSync(join(folder, 'metadata')).filter((file) => pattern.test(file));
    return { folder, files: names.sort().map((file) => join(folder, 'metadata', file)) };
  }

  test.each(Object.keys(tables))(
    '%s has the rows that PyIceberg read, from its folder or its data',
    async (name) => {
      for (const below of ['', 'data']) {
        const { rows, warnings } = await readSource(join(fixtureFile(`iceberg/${name}`), below));
        expect([rows, warnings]).toEqual([tables[name], []]);
      }
    },
  );

  test('refuses delete files', async () => {
    const { folder, files } = copyOf('overwritten', /-m0\.avro$/);
    const data_file = {
      content: 1,
      file_path: 'deletes.parquet',
      file_format: 'PARQUET',
      partition: { day: 1 },
    };
    for (const file of files) writeFileSync(file, await avroOf({ status: 1, data_file }));
    expect(await refusalOf(folder)).toMatch(/Iceberg table .* uses delete files/);
  });

  test('refuses a manifest that is cut short, and two candidates for the current version', async () => {
    const cut = copyOf('evolved', /-m\d\.avro$/);
    for (const file of cut.files) writeFileSync(file, readFileSync(file).subarray(0, -20));
    expect(await refusalOf(cut.folder)).toMatch(/Iceberg table .*\.avro is (cut short|not sound Avro)/);
    const { folder, files } = copyOf('overwritten', /\.json$/);
    cpSync(files.at(-1), files.at(-1).replace('.metadata', '0.metadata'));
    expect(await refusalOf(folder)).toContain('a catalog to choose between');
  });
});

describe('a streaming sink', () => {
  const batch = (...paths) =>
    [
      'v1',
      ...paths.map((path) =>
        JSON.stringify({ path: `abfss://a@b.dfs.core.windows.net/out/${path}`, size: 9, action: 'add' }),
      ),
    ].join('\n');
  const sink = () =>
    folderWith({
      'city=a b/part-0.parquet': idFile(0),
      'city=a b/part-1.parquet': idFile(1),
      'city=c/part-2.parquet': idFile(2),
      'city=c/part-3.parquet': idFile(3),
      '_spark_metadata/9.compact': batch('city=a%20b/part-0.parquet', 'city=a%20b/part-1.parquet'),
      '_spark_metadata/10': batch('city=c/part-2.parquet'),
      '_spark_metadata/11': batch(),
    });

  test('gives the files of its log, and lists the others', async () => {
    const { ids, warnings, tables } = await readSource(sink());
    expect([ids, tables[0].version]).toEqual([[0, 1, 2], 11]);
    expect(warnings[0].message).toContain('"city=c/part-3.parquet"');
    expect(await idsIn(sink(), 'city=c')).toEqual([2]);
  });

  test('is refused with a gap in its log', async () => {
    const folder = sink();
    rmSync(join(folder, '_spark_metadata/10'));
    expect(await refusalOf(folder)).toMatch(/streaming sink .* needs _spark_metadata\/10/);
  });
});

describe('files that are not data', () => {
  test('are left out and listed, unless one is named outright', async () => {
    const documents = [
      'MLTable',
      'README.md',
      'LICENSE',
      'docs/licence.txt',
      'load.py',
      'dataset-metadata.json',
    ];
    const data = ['licenses.csv', 'readme.csv', 'license_plates.txt', 'metadata/a.csv', 'notice.txt'];
    const folder = folderWith(
      Object.fromEntries([...data, ...documents].map((name, id) => [name, `id\n${id}\n`])),
    );
    const { ids, warnings } = await readSource(folder);
    expect(ids).toEqual([...data.keys()]);
    expect(warnings).toHaveLength(1);
    for (const name of documents) expect(warnings[0].message).toContain(`"${name}"`);
    expect(await idsIn(folder, 'MLTable')).toEqual([data.length]);
  });

  test('are named where there is nothing else', async () => {
    expect(await refusalOf(folderWith({ README: 'Soon' }))).toMatch(/no data files .* as not data: "README"/);
  });
});
