import { expect, test } from 'vitest';
import { codec } from '../../../shared/data/table/codec.ts';
import { RecentValues } from '../../../shared/engine/flow/recent-values.ts';
import { WorkStore } from '../../../shared/engine/flow/work-store.ts';
import { FolderStore } from '../../../shared/engine/storage/folder-store.ts';
import { scratchFolder } from '../../support/files.ts';

test('passes over more shards than are remembered fetch only the others', async () => {
  const blobs = new FolderStore(scratchFolder());
  const fetched = [];
  const download = blobs.download.bind(blobs);
  blobs.download = (path) => {
    fetched.push(path);
    return download(path);
  };
  const keys = ['a', 'b', 'c', 'd', 'e'];
  for (const [i, key] of keys.entries())
    await new WorkStore(blobs, '', { codec }).put(key, new Uint8Array(10_000).fill(i));

  const work = new WorkStore(blobs, '', { codec, recent: new RecentValues(35_000) });
  for (let pass = 0; pass < 2; pass++)
    for (const [i, key] of keys.entries()) expect((await work.scanning().get(key))[0]).toBe(i);
  expect(fetched).toEqual([...keys, 'd', 'e']);
});
