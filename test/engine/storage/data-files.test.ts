import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { azureStorage, createContainers } from '../../../shared/engine/storage/azure-storage.ts';
import { AzureStore } from '../../../shared/engine/storage/azure-store.ts';
import { BlobConflict } from '../../../shared/engine/storage/blob-store.ts';
import {
  isDataFile,
  listDataFiles,
  listLocation,
  openDataFile,
} from '../../../shared/engine/storage/data-files.ts';
import { folderStorage } from '../../../shared/engine/storage/folder-storage.ts';
import { pathMatcher } from '../../../shared/engine/storage/glob.ts';
import { startAzurite } from '../../support/azurite.ts';
import { scratchFolder } from '../../support/files.ts';
import { bytesOf, textOf } from './support.ts';

const FULL = [
  ...[
    'x/a.csv',
    'x/y=1/p.parquet',
    'x/y=2/p.parquet',
    'x/y=10/q.csv',
    'x/test/t.csv',
    'x/tests.csv',
    'xy/b.csv',
  ],
  ...['x/_temporary/0/p.parquet', 'x/.a.csv.crc', 'odd/report [1].csv', 'odd/report (1).csv', 'odd/a+b.csv'],
];
const EMPTY = [
  'x',
  'x/y=1',
  'x/y=2/',
  'x/_SUCCESS',
  'x/part-0.csv',
  'hollow/sub',
  'hollow/sub/a.csv',
  'nil.csv',
];

const place = { kind: 'container', container: 'data' };
const names = (files) => files.map((file) => file.relativePath);

let azurite;
let storage;
beforeAll(async () => {
  azurite = await startAzurite();
  const settings = { AzureWebJobsStorage: azurite.connectionString };
  await createContainers(settings);
  storage = azureStorage(settings, { pageSize: 4 });
  for (const path of FULL) await storage.container('data').write(path, [bytesOf(path)]);
  for (const path of EMPTY) await storage.container('data').write(path, []);
});
afterAll(() => azurite.stop());

test.each([
  ['x', ['a.csv', 'test/t.csv', 'tests.csv', 'y=1/p.parquet', 'y=10/q.csv', 'y=2/p.parquet']],
  ['x/y=1', ['p.parquet']],
  ['x/a.csv', ['a.csv']],
  ['x/*.csv', ['a.csv', 'tests.csv']],
  ['x/**/*.parquet', ['y=1/p.parquet', 'y=2/p.parquet']],
  ['x/y=?', ['y=1/p.parquet', 'y=2/p.parquet']],
  ['x/y={1,10}/', ['y=1/p.parquet', 'y=10/q.csv']],
  ['x/y=[!1]/*', ['y=2/p.parquet']],
  ['x/y=[^1]/*', ['y=2/p.parquet']],
  ['x/test*/', ['test/t.csv']],
  ['x?/*', ['xy/b.csv']],
  ['odd/report [1].csv', ['report [1].csv']],
  ['odd/*(1).csv', ['report (1).csv']],
  ['odd/?+b.*', ['a+b.csv']],
  ['absent', []],
])('lists %s', async (path, expected) => {
  expect(names(await listDataFiles(storage, { place, path }))).toEqual(expected);
});

test("lists only below a glob's fixed prefix", async () => {
  const list = vi.spyOn(AzureStore.prototype, 'list');
  await listDataFiles(storage, { place, path: 'x/y=1*/*.csv' });
  expect(list.mock.calls).toEqual([['x/y=1']]);
  list.mockRestore();
});

test.each([
  ['x', ['part-0.csv']],
  ['hollow', ['sub/a.csv']],
  ['nil.csv', ['nil.csv']],
  ['absent/', []],
])('names the empty files of %s, and no folder marker', async (path, empty) => {
  expect((await listLocation(storage, { place, path })).empty).toEqual(empty);
});

test('leaves out the test files', async () => {
  const without = async (exclude) =>
    names(await listDataFiles(storage, { place, path: 'x/t*' }, { exclude }));
  expect(await without({ place, path: 'x/test' })).toEqual(['tests.csv']);
  expect(await without({ place, path: 'x/*.csv' })).toEqual(['test/t.csv']);
  expect(await without({ place: { ...place, container: 'score' }, path: 'x/' })).toHaveLength(2);
});

test('leaves out a local folder that lies within the source', async () => {
  const local = folderStorage(scratchFolder());
  const directory = scratchFolder();
  const inFolder = (...below) => ({
    place: { kind: 'folder', directory: join(directory, ...below) },
    path: '',
  });
  for (const path of ['a.csv', 'test/b.csv']) await local.open(inFolder().place).write(path, [bytesOf(path)]);
  expect(names(await listDataFiles(local, inFolder(), { exclude: inFolder('test') }))).toEqual(['a.csv']);
});

test('a file is read as it was listed, or not at all', async () => {
  await storage.container('data').write('changing.csv', [bytesOf('before')]);
  const [file] = await listDataFiles(storage, { place, path: 'changing.csv' });
  const source = openDataFile(storage, file);
  expect(textOf(await source.read(2, 100))).toBe('fore');
  await storage.container('data').write('changing.csv', [bytesOf('after!')]);
  await expect(source.read(0, 2)).rejects.toThrow(BlobConflict);
});

test('tells data from litter', () => {
  const litter = [
    '_SUCCESS',
    '_committed_1',
    'a/_temporary/b',
    '.x=1/a',
    'a.crc',
    'a_$folder$',
    'a/',
    'Thumbs.db',
    '~$a.csv',
  ];
  expect(litter.filter(isDataFile)).toEqual([]);
  expect(['_col=1/a.csv', 'a_b/c', 'part-0'].every(isDataFile)).toBe(true);
});

test('no glob makes the matcher throw, or match outside its folder', () => {
  const glob = fc.string({ unit: fc.constantFrom(...'*?[]{}()!+@|,.^$-a/'), maxLength: 8 });
  fc.assert(
    fc.property(glob, (text) => !pathMatcher(`x/${text}`)('xy/a')),
    { seed: 1, numRuns: 2000 },
  );
});
