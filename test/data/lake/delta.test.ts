import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fixtureFile, hasReferenceData, referenceFile, scratchFolder } from '../../support/files.ts';
import { recorded } from '../../support/recorded.ts';
import { failureOf } from '../source/support.ts';
import {
  add,
  commitPath,
  deltaLog,
  expectVersions,
  folderWith,
  idFile,
  metaData,
  parquetOf,
  protocol,
  readSource,
  remove,
} from './support.ts';

const START = [protocol(), metaData()];
const refusal = (folder, keys) => failureOf(readSource(folder, keys));

function copyOf(name) {
  const folder = scratchFolder();
  cpSync(fixtureFile(`delta/${name}`), folder, { recursive: true });
  return folder;
}

/** Ids 1 and 2 in Oslo and 3 in Rome; then Oslo's file is replaced by one with id 4. */
function partitioned(more = {}) {
  const inCity = (city, part) => add(`city=${city}/part-${part}.parquet`, { partitionValues: { city } });
  return folderWith({
    'city=Oslo/part-0.parquet': idFile(1, 2),
    'city=Rome/part-1.parquet': idFile(3),
    'city=Oslo/part-2.parquet': idFile(4),
    ...deltaLog(
      [
        protocol(),
        metaData({ id: 'integer', city: 'string' }, { partitionColumns: ['city'] }),
        inCity('Oslo', 0),
        inCity('Rome', 1),
      ],
      [remove('city=Oslo/part-0.parquet'), inCity('Oslo', 2)],
    ),
    ...more,
  });
}

test.each(Object.entries(recorded('delta')))(
  '%s has the rows that deltalake read at each version',
  (name, versions) => expectVersions(fixtureFile(`delta/${name}`), versions),
);

test.skipIf(!hasReferenceData)("delta-rs's tables have their known rows", async () => {
  const read = (name) => readSource(referenceFile(`delta/${name}`));
  expect((await read('simple')).ids).toEqual([5, 7, 9]);
  expect((await read('deletion-vectors')).rows.map(({ value }) => value)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  const { rows } = await read('column-mapping');
  expect(rows.map((row) => row['Company Very Short']).sort()).toEqual(['BME', 'BMS', 'BMS', 'BMS', 'BMS']);
  expect(rows).toContainEqual({ 'Super Name': 'Timothy Lamb', 'Company Very Short': 'BME' });
});

test('any history of adds and removes leaves the files that were added last', async () => {
  const paths = ['part-0.parquet', 'a b/part-1.parquet', '100%/part-2.parquet', 'é+/part-3.parquet'];
  const data = Object.fromEntries(paths.map((path, id) => [path, idFile(id)]));
  const history = fc.array(fc.uniqueArray(fc.nat(3), { minLength: 1 }), { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(history, async (toggles) => {
    const live = new Set();
    const toggle = (id) => (live.delete(id) ? remove : live.add(id) && add)(encodeURI(paths[id]));
    const folder = folderWith({ ...data, ...deltaLog(START, ...toggles.map((ids) => ids.map(toggle))) });
    if (live.size === 0)
      expect((await refusal(folder)).message).toContain(`no rows there at version ${toggles.length}`);
    else expect((await readSource(folder)).ids).toEqual([...live].sort());
  });
  await fc.assert(property, { seed: 13, numRuns: 20 });
});

describe('the schema', () => {
  const mapped = (id, physicalName, type = 'integer') => [
    type,
    { 'delta.columnMapping.id': id, 'delta.columnMapping.physicalName': physicalName },
  ];

  test('renames, drops and adds columns without a warning', async () => {
    const columns = { id: mapped(1, 'old_id'), secret: mapped(3, 'col-3', 'date') };
    const folder = folderWith({
      'part-0.parquet': parquetOf({ old_id: ['int', [1]], secret: ['int', [7]] }),
      ...deltaLog([
        protocol('columnMapping'),
        metaData(columns, { configuration: { 'delta.columnMapping.mode': 'name' } }),
        add('part-0.parquet'),
      ]),
    });
    const { rows, plan, warnings } = await readSource(folder);
    expect(rows).toEqual([{ id: 1, secret: null }]);
    expect(plan.fields.map(({ type }) => type)).toEqual(['int', 'date']);
    expect(warnings).toEqual([]);
  });

  test('widens the types of older files, whose statistics no longer count', async () => {
    const stats = JSON.stringify({ numRecords: 1, minValues: { x: 0.1 }, maxValues: { x: 0.1 } });
    const x = ['double', { 'delta.typeChanges': [{ fromType: 'float', toType: 'double' }] }];
    const folder = folderWith({
      'part-0.parquet': parquetOf({ id: ['int', [1]], x: ['float', [Math.fround(0.1)]] }),
      ...deltaLog([protocol('typeWidening'), metaData({ id: 'long', x }), add('part-0.parquet', { stats })]),
    });
    const { rows, plan } = await readSource(folder, { prepare: [{ filter: 'x > 0.1' }] });
    expect(rows).toEqual([{ id: 1, x: Math.fround(0.1) }]);
    expect(plan.fields.map(({ type }) => type)).toEqual(['long', 'double']);
  });

  test("gives partitions their types and values, whatever the folders' names", async () => {
    const columns = { id: 'integer', zip: 'string', big: 'long', at: 'timestamp', gone: 'integer' };
    const partitionValues = { zip: '007', big: '9007199254740993', at: '1970-01-01T00:00:01.5Z', gone: '' };
    const folder = folderWith({
      'zip=9/other=1/part-0.parquet': idFile(1),
      ...deltaLog([
        protocol(),
        metaData(columns, { partitionColumns: Object.keys(partitionValues) }),
        add('zip=9/other=1/part-0.parquet', { partitionValues }),
      ]),
    });
    expect((await readSource(folder)).rows).toEqual([
      { id: 1, zip: '007', big: '9007199254740993', at: 1_500_000, gone: null },
    ]);
  });
});

describe('statistics', () => {
  const stats = (min, max) =>
    JSON.stringify({ numRecords: 2, minValues: { id: min }, maxValues: { id: max }, nullCount: { id: 0 } });
  const table = (second) =>
    folderWith({
      'part-0.parquet': idFile(1, 2),
      'part-1.parquet': second,
      ...deltaLog([
        ...START,
        add('part-0.parquet', { stats: stats(1, 2) }),
        add('part-1.parquet', { stats: stats(10, 11) }),
      ]),
    });

  test('skip a file without opening it', async () => {
    const { ids, plan } = await readSource(table('PAR1 and no more'), { prepare: [{ filter: 'id < 3' }] });
    expect([ids, plan.filesPruned, plan.rowsPruned]).toEqual([[1, 2], 1, 2]);
  });

  test('say nothing of a column that is read as text', async () => {
    const keys = { source: { types: { id: 'string' } }, prepare: [{ filter: "id < '3'" }] };
    expect((await readSource(table(idFile(10, 11)), keys)).ids).toEqual(['1', '2', '10', '11']);
  });
});

describe('deletion vectors', () => {
  test("the protocol's own example deletes its six rows, which then can't be bad rows", async () => {
    const deletionVector = {
      storageType: 'i',
      pathOrInlineDv: 'wi5b=000010000siXQKl0rr91000f55c8Xg0@@D72lkbi5=-{L',
      sizeInBytes: 40,
      cardinality: 6,
    };
    const deleted = [3, 4, 7, 11, 18, 29];
    const all = Array.from({ length: 30 }, (_, id) => id);
    const folder = folderWith({
      'part-0.parquet': parquetOf({
        id: ['string', all.map((id) => (deleted.includes(id) ? 'junk' : String(id)))],
      }),
      ...deltaLog([
        protocol('deletionVectors'),
        metaData({ id: 'string' }),
        add('part-0.parquet', { deletionVector }),
      ]),
    });
    const { ids } = await readSource(folder, { source: { types: { id: 'int' } } });
    expect(ids).toEqual(all.filter((id) => !deleted.includes(id)));
  });

  test('a damaged or missing one is refused', async () => {
    const folder = copyOf('deletion-vectors');
    const file = join(folder, 'ab', readdirSync(join(folder, 'ab'))[0]);
    const bytes = readFileSync(file);
    bytes[bytes.length - 6] ^= 1;
    writeFileSync(file, bytes);
    expect((await refusal(folder)).message).toMatch(/deletion vector of part-.* is damaged/);
    rmSync(file);
    expect((await refusal(folder)).message).toMatch(/needs ab\/deletion_vector_/);
  });
});

describe('a source', () => {
  test.each([
    ['city=Oslo', [4]],
    ['city=*/*.parquet', [3, 4]],
    ['*', [3, 4]],
    ['city=Oslo/part-2.parquet', [4]],
  ])('%s within a table is read by its log', async (path, expected) => {
    const { ids, rows, tables } = await readSource(join(partitioned(), path));
    expect(ids).toEqual(expected);
    expect(rows.at(-1).city).toBe('Oslo');
    expect(tables).toMatchObject([{ format: 'delta', version: 1 }]);
  });

  test("is read by its table's log whatever the files are called", async () => {
    const log = deltaLog(
      [...START, add('a=1/old.parquet')],
      [remove('a=1/old.parquet'), add('a=1/new.parquet')],
    );
    const folder = folderWith({ 'a=1/old.parquet': idFile(1), 'a=1/new.parquet': idFile(2), ...log });
    for (const path of ['a=1', '*/*.parquet'])
      expect((await readSource(join(folder, path))).ids).toEqual([2]);
  });

  test('may hold tables among other files', async () => {
    const folder = folderWith({ 'year=1/more.csv': 'id,city\n9,Bern\n' });
    cpSync(partitioned(), join(folder, 'year=2'), { recursive: true });
    const { rows, tables } = await readSource(folder);
    expect(rows.map(({ id, year }) => [id, year])).toEqual([
      [3, 2],
      [4, 2],
      [9, 1],
    ]);
    expect(tables).toMatchObject([{ path: 'year=2/', version: 1 }]);
  });

  test("has its test partition read at the source's version", async () => {
    const { ids, testIds } = await readSource(partitioned(), {
      source: { version: 0 },
      test: { path: 'city=Oslo/' },
    });
    expect([ids, testIds]).toEqual([[3], [1, 2]]);
  });

  test('lists the files that were put in a table by hand, unless they are its test files', async () => {
    const folder = partitioned({ 'extra.csv': 'id\n8\n', 'test/part-0.csv': 'id,city\n9,Bern\n' });
    const { ids, testIds, warnings } = await readSource(folder, { test: { path: 'test/' } });
    expect([ids, testIds]).toEqual([[3, 4], [9]]);
    expect(warnings).toEqual([
      {
        code: 'files-left-out',
        message: expect.stringMatching(/^Left out 1 file beside those of the Delta table .*: "extra.csv"/),
      },
    ]);
    expect((await readSource(join(folder, 'extra.csv'))).ids).toEqual([8]);
  });
});

describe('what is refused', () => {
  const tableWith = (...actions) =>
    folderWith({ 'part-0.parquet': idFile(1), ...deltaLog([...START, add('part-0.parquet')], actions) });

  test.each([
    [protocol('deletionVectors', 'catalogManaged'), 'the reader feature "catalogManaged", which'],
    [{ protocol: { minReaderVersion: 4 } }, 'reader version 4'],
    [metaData(undefined, { format: { provider: 'orc' } }), 'the file format "orc"'],
    [add('abfss://other@acme.dfs.core.windows.net/t/part-0.parquet?sig=secret'), 'outside its folder'],
    [add('part-9.parquet'), 'needs part-9.parquet'],
    [{ add: { size: 1 } }, 'has no valid "add.path"'],
  ])('%j', async (action, cause) => {
    const folder = tableWith(action);
    const { message } = await refusal(folder);
    expect(message).toContain(cause);
    expect(message).not.toContain('secret');
    expect((await readSource(folder, { source: { version: 0 } })).ids).toEqual([1]);
  });

  test('but not a whole URI within the folder', async () => {
    const folder = folderWith({ 'a b/part-0.parquet': idFile(1) });
    folderWith(deltaLog([...START, add(pathToFileURL(join(folder, 'a b/part-0.parquet')).href)]), folder);
    expect((await readSource(folder)).ids).toEqual([1]);
  });

  test('a log with a gap, a cut commit or no commit', async () => {
    const folder = partitioned({ [commitPath(3)]: '{"commitInfo":{}}' });
    expect((await refusal(folder)).message).toContain(`needs ${commitPath(2)}`);
    folderWith({ [commitPath(2)]: '{"remove":{"pa' }, folder);
    expect((await refusal(folder)).message).toContain(`${commitPath(2)} is not whole JSON`);
    rmSync(join(folder, '_delta_log'), { recursive: true });
    mkdirSync(join(folder, '_delta_log'));
    expect((await refusal(folder)).message).toContain('has no commit');
  });

  test('a checkpoint that lacks a part or a sidecar', async () => {
    const inParts = copyOf('checkpoint-in-parts');
    rmSync(join(inParts, '_delta_log', readdirSync(join(inParts, '_delta_log')).sort()[1]));
    expect((await refusal(inParts)).code).toBe('incomplete-table');
    const v2 = copyOf('checkpoint-v2-json');
    rmSync(join(v2, '_delta_log/_sidecars'), { recursive: true });
    expect((await refusal(v2)).message).toContain('needs _delta_log/_sidecars/');
  });

  test('a version that the source lacks', async () => {
    const at = async (folder, version) => (await refusal(folder, { source: { version } })).message;
    expect(await at(partitioned(), 2)).toContain('has no version 2. Give a source.version from 0 to 1.');
    expect(await at(fixtureFile('delta/checkpoint-in-parts'), 1)).toContain(
      'no version 1 any more. Give a source.version from 2 to 2.',
    );
    expect(await at(folderWith({ 'a.parquet': idFile(1) }), 0)).toContain('the source holds none');
  });
});
