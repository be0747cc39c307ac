import { randomUUID } from 'node:crypto';
import type { Progress } from '../../shared/engine/flow/context.ts';
import type { BlobInfo, BlobStore, ByteSource } from '../../shared/engine/storage/blob-store.ts';
import { openDataFile } from '../../shared/engine/storage/data-files.ts';
import { folderStorage } from '../../shared/engine/storage/folder-storage.ts';
import type { DataFile } from '../../shared/engine/storage/storage.ts';
import { MIB } from '../../shared/limits.ts';

/** Blocks are sized to take about this long, so that progress shows, and a fault repeats little, on any link. */
const BLOCK_MILLISECONDS = 4000;
const SMALLEST_BLOCK_BYTES = MIB / 2;
const LARGEST_BLOCK_BYTES = 16 * MIB;
/** The service's limit for one blob. */
const MOST_BLOCKS = 50_000;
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
  const smallest = Math.max(SMALLEST_BLOCK_BYTES, Math.ceil(source.size / MOST_BLOCKS));
  let blockBytes = smallest;
  let blocks = 0;
  let taken = 0;
  const sendBlocks = async () => {
    while (taken < source.size) {
      const [index, start] = [blocks++, taken];
      taken += blockBytes;
      const bytes = await source.read(start, taken);
      const started = performance.now();
      await blobs.stageBlock(path, upload, index, bytes);
      const fitting = Math.round((bytes.length * BLOCK_MILLISECONDS) / (performance.now() - started));
      blockBytes = Math.max(smallest, Math.min(fitting, 2 * blockBytes, LARGEST_BLOCK_BYTES));
      onBytes(bytes.length);
    }
  };
  await Promise.all(Array.from({ length: BLOCKS_AT_ONCE }, sendBlocks)).finally(() => {
    // The first failure stops the other senders.
    taken = source.size;
  });
  return () => blobs.commitBlocks(path, upload, blocks);
}
