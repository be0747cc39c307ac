import { randomUUID } from 'node:crypto';
import type { Progress } from '../../shared/flow/context.ts';
import { MIB } from '../../shared/limits.ts';
import type { BlobInfo, BlobStore, ByteSource } from '../../shared/storage/blob-store.ts';
import { openDataFile } from '../../shared/storage/data-files.ts';
import { folderStorage } from '../../shared/storage/folder-storage.ts';
import type { DataFile } from '../../shared/storage/storage.ts';

const BLOCK_BYTES = 16 * MIB;
const BLOCKS_AT_ONCE = 4;

/** Nothing appears until everything has been sent, so that the app sees one change and makes one run. */
export async function uploadFiles(
  blobs: BlobStore,
  files: ReadonlyMap<string, DataFile>,
  onProgress: (progress: Progress) => void,
  beforeCommit?: () => Promise<void>,
): Promise<BlobInfo[]> {
  const total = Math.ceil([...files.values()].reduce((bytes, { size }) => bytes + size, 0) / MIB);
  let sent = 0;
  const count = (bytes: number) => {
    sent += bytes;
    onProgress({ unit: 'MB', done: Math.ceil(sent / MIB), total });
  };
  const commits = [];
  for (const [path, file] of files)
    commits.push(await stageFile(blobs, path, openDataFile(folderStorage('.'), file), count));
  await beforeCommit?.();
  const uploaded: BlobInfo[] = [];
  for (const commit of commits) uploaded.push(await commit());
  return uploaded;
}

/** Sends a file's blocks, and returns the call that makes the blob appear. */
async function stageFile(
  blobs: BlobStore,
  path: string,
  source: ByteSource,
  onBytes: (count: number) => void,
): Promise<() => Promise<BlobInfo>> {
  const upload = randomUUID();
  const blocks = Math.ceil(source.size / BLOCK_BYTES);
  let next = 0;
  const sendBlocks = async () => {
    for (let index = next++; index < blocks; index = next++) {
      const bytes = await source.read(index * BLOCK_BYTES, (index + 1) * BLOCK_BYTES);
      await blobs.stageBlock(path, upload, index, bytes);
      onBytes(bytes.length);
    }
  };
  await Promise.all(Array.from({ length: BLOCKS_AT_ONCE }, sendBlocks));
  return () => blobs.commitBlocks(path, upload, blocks);
}
