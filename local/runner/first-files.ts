// Runs a job on as little of its data as will do.

import { readPartitions } from '../../shared/data/source/partitions.ts';
import type { SourceFile } from '../../shared/data/source/plan.ts';
import { UserError } from '../../shared/errors.ts';
import { MIB } from '../../shared/limits.ts';
import { sourceRequest } from '../../shared/train/job.ts';
import type { LocalJob } from './local-job.ts';

const FIRST_BYTES = 8 * MIB;
const GROWTH = 4;
/** Opening a file takes about as long as reading this much. */
const LEAST_FILE_BYTES = 16 * 1024;

export interface Part {
  files: number;
  bytes: number;
  ofFiles: number;
  ofBytes: number;
}

/**
 * Takes more for as long as the result is not enough, or the run fails in a way that more rows could mend: a filter may
 * pass none of the first, or they may have one class. `part` is absent where all was read.
 */
export async function onFirstFiles<Result>(
  local: LocalJob,
  run: (job: LocalJob) => Promise<Result>,
  isEnough: (result: Result) => boolean,
  firstBytes = FIRST_BYTES,
): Promise<{ result: Result; part?: Part }> {
  const { kept } = readPartitions(sourceRequest(local.job, local.files));
  for (let budget = firstBytes; ; budget *= GROWTH) {
    const files = firstFiles(kept, budget);
    const part = { files: files.length, bytes: bytesOf(files), ofFiles: kept.length, ofBytes: bytesOf(kept) };
    if (part.bytes === part.ofBytes) return { result: await run(local) };
    try {
      const result = await run({ ...local, files });
      if (isEnough(result)) return { result, part };
    } catch (error) {
      if (!mayMend(error, part)) throw error;
    }
  }
}

function firstFiles(files: readonly SourceFile[], budget: number): SourceFile[] {
  const first: SourceFile[] = [];
  let room = budget;
  for (const file of files) {
    if (file.size > room) return room * 2 > budget ? [...first, { ...file, firstBytes: room }] : first;
    first.push(file);
    room -= Math.max(LEAST_FILE_BYTES, file.size);
  }
  return first;
}

function bytesOf(files: readonly SourceFile[]): number {
  return files.reduce((total, { size, firstBytes = size }) => total + firstBytes, 0);
}

/** A fault at a line or a row stays one, and only another file can have a further column. */
function mayMend(error: unknown, { files, ofFiles }: Part): boolean {
  if (!(error instanceof UserError) || (error.location.line ?? error.location.row) !== undefined)
    return false;
  return error.code !== 'unknown-column' || files < ofFiles;
}
