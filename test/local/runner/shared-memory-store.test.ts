import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { newUsage, SharedMemoryStore } from '../../../local/runner/shared-memory-store.ts';
import { FolderStore } from '../../../shared/engine/storage/folder-store.ts';

test("what one thread's store overflows to disk, another finds and deletes", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'blobfit-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const usage = newUsage();
  const storeOf = (announce) => new SharedMemoryStore(new FolderStore(folder), usage, announce, 3);
  const reader = storeOf(() => {});
  const writer = storeOf((change) => reader.apply(change));

  await writer.write('held', [Uint8Array.of(1, 2)]);
  expect(await reader.download('over')).toBeUndefined();
  await writer.write('over', [Uint8Array.of(3, 4)]);
  expect(readdirSync(folder)).toEqual(['over']);
  expect([...(await reader.download('held')).bytes, ...(await reader.download('over')).bytes]).toEqual([
    1, 2, 3, 4,
  ]);
  await reader.delete('over');
  expect(await writer.stat('over')).toBeUndefined();
});
