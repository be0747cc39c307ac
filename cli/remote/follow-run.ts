import { setTimeout as delay } from 'node:timers/promises';
import { runId } from '../../shared/app/run-id.ts';
import { isOver, type RunRecord } from '../../shared/app/runs/run-record.ts';
import { RunStore } from '../../shared/app/runs/run-store.ts';
import { takenUploads, type Uploads } from '../../shared/app/runs/uploads.ts';
import type { Storage } from '../../shared/engine/storage/storage.ts';
import { UserError } from '../../shared/errors.ts';

const POLL_MILLISECONDS = 200;
const PATIENCE_MILLISECONDS = 120_000;

/** Waits for the run that takes these uploads, or what has since been written over them, to end. */
export async function followRun(
  storage: Storage,
  pipeline: string,
  uploads: Uploads,
  onChange: (run: RunRecord) => void,
): Promise<RunRecord> {
  const runs = new RunStore(storage);
  for (
    let lastSeen = Date.now();
    Date.now() - lastSeen < PATIENCE_MILLISECONDS;
    await delay(POLL_MILLISECONDS)
  ) {
    const taken = await takenUploads(storage, pipeline).read();
    const isOurs = taken && (await hasTaken(storage, taken.uploads, uploads));
    const id = isOurs
      ? taken.run
      : runId({ pipeline, kind: 'train', serial: String(await runs.lastTrainingNumber(pipeline)) });
    const run = await runs.get(id);
    if (run && isOurs && isOver(run)) return run;
    if (run && !isOver(run)) {
      lastSeen = Date.now();
      onChange(run);
    }
  }
  throw new UserError(
    'no-run',
    `The files are uploaded, but no run of ${pipeline} has started. Check that the app is running and that the pipeline has data.`,
  );
}

async function hasTaken(storage: Storage, taken: Uploads, uploads: Uploads): Promise<boolean> {
  for (const [path, etag] of Object.entries(uploads)) {
    if (taken[path] === etag) continue;
    const cut = path.indexOf('/');
    const now = await storage
      .container(path.startsWith('data/') ? 'data' : 'pipelines')
      .stat(path.slice(cut + 1));
    if (taken[path] !== now?.etag) return false;
  }
  return true;
}
