import { digest } from '../../engine/flow/digest.ts';
import type { BlobInfo } from '../../engine/storage/blob-store.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import type { RunName } from '../run-id.ts';
import type { Launch } from './request-run.ts';
import type { RunRecord } from './run-record.ts';
import { RunStore } from './run-store.ts';

export const SCORING_RUN_FLOW = 'run.score';

const SERIAL_DIGITS = 16;

/** Each upload has one run, however many events tell of it. */
export function scoringRunName(pipeline: string, { path, etag }: BlobInfo): RunName {
  return { pipeline, kind: 'score', serial: digest([path, etag]).slice(0, SERIAL_DIGITS) };
}

export async function requestScoring(
  storage: Storage,
  launch: Launch,
  pipeline: string,
  upload: BlobInfo,
): Promise<RunRecord> {
  const trigger = `score/${upload.path}`;
  const run = await new RunStore(storage).create(scoringRunName(pipeline, upload), { trigger });
  // Also for a repeated event: whoever made the record may have died before launching it.
  if (run.status === 'queued') await launch(run);
  return run;
}
