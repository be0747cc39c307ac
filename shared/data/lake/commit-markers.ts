// Databricks writes plain files in place. `_started_<id>` hides those of a job until `_committed_<id>` lists them.

import { basename } from 'node:path/posix';
import * as z from 'zod';
import { asBuffer } from '../../bytes.ts';
import { mapConcurrently } from '../../concurrently.ts';
import type { BlobStore } from '../../engine/storage/blob-store.ts';
import { parentFolder } from '../../engine/storage/blob-store.ts';
import { openDataFile } from '../../engine/storage/data-files.ts';
import type { DataFile, Storage } from '../../engine/storage/storage.ts';
import { UserError } from '../../errors.ts';
import { COMMIT_MARKER } from './formats.ts';

const commitShape = z.object({ added: z.array(z.string()), removed: z.array(z.string()).default([]) });

/** `stale`: replaced by a later job, or left by a task that failed. */
export type CommitState = 'committed' | 'pending' | 'stale';

/** The folder of a file that a job wrote, ending in a slash, and the job's id. */
export function jobOf(path: string): { folder: string; id: string } | undefined {
  const id = /-tid-([a-z\d]+)-/i.exec(basename(path))?.[1];
  return id === undefined ? undefined : { folder: parentFolder(path), id };
}

/** Whether the job that wrote a file has begun and not committed. */
export async function isPending(store: BlobStore, path: string): Promise<boolean> {
  const job = jobOf(path);
  if (!job) return false;
  const [started, committed] = await Promise.all(
    ['started', 'committed'].map((kind) => store.stat(`${job.folder}_${kind}_${job.id}`)),
  );
  return started !== undefined && !committed?.size;
}

/** Reads the markers among the blobs. Paths are the blobs' own. */
export async function readCommitMarkers(
  storage: Storage,
  blobs: Iterable<DataFile>,
): Promise<(path: string) => CommitState> {
  const started = new Set<string>();
  const committed = new Set<string>();
  const added = new Set<string>();
  const removed = new Set<string>();
  const markers = [...blobs].filter(({ path }) => COMMIT_MARKER.test(basename(path)));
  await mapConcurrently(markers, async (marker) => {
    const folder = parentFolder(marker.path);
    const [, kind, id] = COMMIT_MARKER.exec(basename(marker.path)) ?? [];
    if (kind === 'started') started.add(folder + id);
    // An empty commit is one still being written.
    if (kind === 'started' || marker.size === 0) return;
    const commit = await readCommit(storage, marker);
    committed.add(folder + id);
    for (const file of commit.added) added.add(folder + file);
    for (const file of commit.removed) removed.add(folder + file);
  });
  return (path) => {
    if (removed.has(path)) return 'stale';
    const job = jobOf(path);
    if (!job) return 'committed';
    if (committed.has(job.folder + job.id)) return added.has(path) ? 'committed' : 'stale';
    // Vacuum deletes old markers, so a job with neither has committed.
    return started.has(job.folder + job.id) ? 'pending' : 'committed';
  };
}

async function readCommit(storage: Storage, marker: DataFile): Promise<z.output<typeof commitShape>> {
  const text = asBuffer(await openDataFile(storage, marker).read(0, marker.size)).toString();
  try {
    return commitShape.parse(JSON.parse(text));
  } catch {
    const file = marker.relativePath;
    const message = `The Databricks commit marker ${file} is damaged, so its folder's files can't be told from stale ones. Copy the folder again.`;
    throw new UserError('damaged-file', message, { file });
  }
}
