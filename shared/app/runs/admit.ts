import { digest } from '../../engine/flow/digest.ts';
import { settleMilliseconds } from '../../engine/settings.ts';
import { previousRun } from '../run-id.ts';
import { replacementOf } from './replacement.ts';
import type { RunContext } from './run-context.ts';
import { isOver, ON_REQUEST } from './run-record.ts';
import { RunStore } from './run-store.ts';
import { currentUploads, takenUploads } from './uploads.ts';

/** Uploads that never pause must not keep a run waiting for ever. */
const MAX_WAITS = 90;
const MIN_WAIT_MILLISECONDS = 200;
/** Longer than any step may take. */
const ABANDONED_MILLISECONDS = 45 * 60_000;

export interface Waiting {
  /** A digest of the uploads when the run last looked. */
  seen?: string;
  /** How many looks in a row have found them changed. */
  waits: number;
}

export type Admission =
  { verdict: 'go' | 'over' } | { verdict: 'wait'; milliseconds: number; waiting: Waiting };

/** Lets a queued run start once the pipeline's earlier runs are over and its uploads have settled. */
export async function admit({ seen, waits }: Waiting, context: RunContext): Promise<Admission> {
  const { storage, pipeline, run } = context;
  const runs = new RunStore(storage);
  const record = await runs.get(run);
  if (!record || isOver(record)) return { verdict: 'over' };

  if (record.status === 'queued') {
    const now = digest(await currentUploads(storage, pipeline));
    const settle = settleMilliseconds(context.settings);
    const settled = record.urgent || settle === 0 || now === seen || waits >= MAX_WAITS;
    const mustWait =
      !settled ||
      (await isEarlierRunGoing(runs, run)) ||
      (await replacementOf(storage, pipeline)) === 'going';
    if (mustWait) {
      const milliseconds = Math.max(settle, MIN_WAIT_MILLISECONDS);
      return { verdict: 'wait', milliseconds, waiting: { seen: now, waits: now === seen ? 0 : waits + 1 } };
    }
  }

  // Read before the record is, so that it is never that of a later run.
  const taken = takenUploads(storage, pipeline);
  const previous = await taken.read();
  const started = await runs.update(run, ({ startedAt = new Date().toISOString() }) => ({
    status: 'running',
    startedAt,
  }));
  if (isOver(started)) return { verdict: 'over' };
  if (previous?.run === run) return { verdict: 'go' };

  const uploads = await currentUploads(storage, pipeline);
  const isRepeat = started.trigger !== ON_REQUEST && previous && digest(previous.uploads) === digest(uploads);
  if (isRepeat) {
    await runs.end(run, { status: 'skipped' });
    return { verdict: 'over' };
  }
  // Only the first attempt may say what was taken: a slower one can list files that the run will never read.
  await taken.update((current) => (current?.run === previous?.run ? { run, uploads } : undefined));
  return { verdict: 'go' };
}

/** Looks back past those cancelled in the queue. Any run that started had itself waited for all before it. */
async function isEarlierRunGoing(runs: RunStore, run: string): Promise<boolean> {
  for (let id = previousRun(run); id !== undefined; id = previousRun(id)) {
    const record = await runs.get(id);
    if (!record || (isOver(record) && record.startedAt)) return false;
    if (isOver(record)) continue;
    if (Date.now() - Date.parse(record.updatedAt) < ABANDONED_MILLISECONDS) return true;
    const message = 'The run stopped making progress, and a later run has taken its place.';
    await runs.end(id, { status: 'failed', error: { code: 'abandoned', message } });
    return false;
  }
  return false;
}
