import { randomBytes, randomUUID } from 'node:crypto';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { azureStorage, createContainers } from '../../../shared/engine/storage/azure-storage.ts';
import { BlobConflict } from '../../../shared/engine/storage/blob-store.ts';
import { FolderStore } from '../../../shared/engine/storage/folder-store.ts';
import { startAzurite } from '../../support/azurite.ts';
import { scratchFolder } from '../../support/files.ts';
import { bytesOf, collect, textOf } from './support.ts';

let azurite;
beforeAll(async () => {
  azurite = await startAzurite();
  await createContainers({ AzureWebJobsStorage: azurite.connectionString });
});
afterAll(() => azurite.stop());

describe.each([
  ['a folder', () => new FolderStore(scratchFolder())],
  [
    'Blob Storage',
    () => azureStorage({ AzureWebJobsStorage: azurite.connectionString }, { pageSize: 2 }).container('work'),
  ],
])('%s', (_, makeStore) => {
  let store;
  let root;
  let path;
  beforeEach(() => {
    store = makeStore();
    root = `${randomUUID()}/`;
    path = `${root}blob`;
  });

  test('describes a blob alike from write, stat, list and download', async () => {
    const written = await store.write(path, [bytesOf('ab'), bytesOf(''), bytesOf('xcde').subarray(1)]);
    const { bytes, info } = await store.download(path);
    expect(textOf(bytes)).toBe('abcde');
    expect(bytes.byteOffset).toBe(0);
    expect(written).toMatchObject({ path, size: 5 });
    expect([info, await store.stat(path), ...(await collect(store.list(root)))]).toEqual([
      written,
      written,
      written,
    ]);
  });

  test('keeps an empty blob, and knows a missing one', async () => {
    expect([await store.stat(path), await store.download(path)]).toEqual([undefined, undefined]);
    const { etag } = await store.write(path, []);
    expect((await store.download(path)).bytes).toHaveLength(0);
    expect(await store.readRange(path, etag, 0, 4)).toHaveLength(0);
    await store.delete(path);
    await store.delete(path);
    expect(await store.stat(path)).toBeUndefined();
  });

  test('lists by prefix, in order, across pages', async () => {
    const names = ['a.csv', 'a/1', 'a/2', 'ab/1', 'b/c/1', 'c/1', 'd/1'];
    for (const name of names.toReversed()) await store.write(root + name, [bytesOf(name)]);
    const listed = async (prefix) =>
      (await collect(store.list(root + prefix))).map((blob) => blob.path.slice(root.length));
    expect(await listed('')).toEqual(names);
    expect(await listed('a/')).toEqual(['a/1', 'a/2']);
    expect(await listed('ab')).toEqual(['ab/1']);
    expect(await listed('z')).toEqual([]);
    expect(await collect(store.listFolders(root))).toEqual(['a', 'ab', 'b', 'c', 'd']);
  });

  test.each(['a b+c.csv', 'at=10%3A30/x', '100%', 'q?x#y&z', 'größe/日本', '%2e%2e/x', "it's (1)"])(
    'keeps the name %s',
    async (name) => {
      await store.write(root + name, [bytesOf(name)]);
      expect((await collect(store.list(root))).map((blob) => blob.path)).toEqual([root + name]);
      expect(textOf((await store.download(root + name)).bytes)).toBe(name);
    },
  );

  test('refuses a path that leaves it', async () => {
    await expect(store.download('../models/x')).rejects.toThrow('leaves its folder');
  });

  test('reads ranges of the version that was seen, and of no other', async () => {
    const { etag } = await store.write(path, [bytesOf('0123456789')]);
    const read = async (start, end) => textOf(await store.readRange(path, etag, start, end));
    expect([await read(2, 5), await read(8, 99), await read(3, 3), await read(10, 12)]).toEqual([
      '234',
      '89',
      '',
      '',
    ]);
    await store.write(path, [bytesOf('other')]);
    await expect(read(0, 2)).rejects.toThrow(BlobConflict);
    await expect(read(8, 10)).rejects.toThrow(BlobConflict);
    await store.delete(path);
    await expect(read(0, 2)).rejects.toThrow(BlobConflict);
  });

  test('writes on a condition', async () => {
    const race = await Promise.allSettled(
      ['a', 'b', 'c'].map((text) => store.write(path, [bytesOf(text)], { ifMatch: null })),
    );
    expect(race.filter(({ reason }) => reason instanceof BlobConflict)).toHaveLength(2);
    const { etag } = race.find(({ value }) => value).value;
    await store.write(path, [bytesOf('next')], { ifMatch: etag });
    await expect(store.write(path, [bytesOf('late')], { ifMatch: etag })).rejects.toThrow(BlobConflict);
    await expect(store.write(`${path}2`, [bytesOf('x')], { ifMatch: etag })).rejects.toThrow(BlobConflict);
    expect(textOf((await store.download(path)).bytes)).toBe('next');
  });

  test('shows staged blocks only once they are committed', async () => {
    await store.stageBlock(path, 'mine', 1, bytesOf('world'));
    await store.stageBlock(path, 'theirs', 0, bytesOf('other '));
    await store.stageBlock(path, 'mine', 0, bytesOf('hello '));
    expect(await store.stat(path)).toBeUndefined();
    await expect(store.commitBlocks(path, 'mine', 3)).rejects.toThrow(BlobConflict);
    expect(await store.commitBlocks(path, 'mine', 2, { ifMatch: null })).toEqual(await store.stat(path));
    expect(textOf((await store.download(path)).bytes)).toBe('hello world');
  });

  test('reads a range of several pieces', async () => {
    const bytes = randomBytes(17 * 2 ** 20);
    const { etag } = await store.write(path, [bytes]);
    expect(bytes.subarray(5).equals(await store.readRange(path, etag, 5, bytes.length + 9))).toBe(true);
  });
});
