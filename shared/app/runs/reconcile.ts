// Brings a run's record and its orchestration into agreement. An orchestration fails for good when a worker dies
// in its replay or the app is upgraded, and nothing inside it can then record that.
import type { Storage } from '../../engine/storage/storage.ts';
import { keptDying } from './crashes.ts';
import { failRun, publishedBy } from './end-run.ts';
import { isOver, type RunRecord } from './run-record.ts';
import { RunStore } from './run-store.ts';

const MAX_RESUMES = 5;
/** Whoever counted a resume gets this long to start it, and a bad minute can't use them all up. */
const RESUME_INTERVAL_MILLISECONDS = 30_000;

export type OrchestrationState = 'unknown' | 'alive' | 'ended' | 'terminated';

export interface Orchestrations {
  stateOf(run: string): Promise<OrchestrationState>;
  /** Does nothing if it is alive. */
  start(run: RunRecord): Promise<void>;
}

/** Starts or resumes the run if nothing is working on it, and returns the record as it then stands. */
export async function reconcile(
  seen: RunRecord,
  storage: Storage,
  orchestrations: Orchestrations,
): Promise<RunRecord> {
  if (isOver(seen)) return seen;
  const state = await orchestrations.stateOf(seen.id);
  if (state === 'alive') return seen;
  if (state === 'unknown' && seen.status === 'queued') {
    await orchestrations.start(seen);
    return seen;
  }

  // The orchestration may have ended the run since the record was read, or another caller may have resumed it.
  const runs = new RunStore(storage);
  const record = (await runs.get(seen.id)) ?? seen;
  if (isOver(record) || record.resumes !== seen.resumes || isJustResumed(record)) return record;
  if (state === 'terminated' && record.step !== 'publish') return runs.cancel(record.id);

  const resumes = (record.resumes ?? 0) + 1;
  const isFinal = resumes > MAX_RESUMES || (await publishedBy(record, storage)) !== undefined;
  if (isFinal) await failRun(keptDying(record.id, MAX_RESUMES), { storage, run: record.id });
  const now = new Date().toISOString();
  const resumed = await runs.update(record.id, (current) =>
    current.resumes === record.resumes ? afresh(current, resumes, now) : undefined,
  );
  // For a run that has just been ended, it only deletes the scratch blobs.
  if (isFinal || resumed.resumedAt === now) await orchestrations.start(resumed);
  return resumed;
}

function isJustResumed({ resumedAt }: RunRecord): boolean {
  return resumedAt !== undefined && Date.now() - Date.parse(resumedAt) < RESUME_INTERVAL_MILLISECONDS;
}

function afresh({ step, startedAt }: RunRecord, resumes: number, now: string): Partial<RunRecord> {
  return {
    resumes,
    resumedAt: now,
    // This gives up a version number that was only reserved: its blobs may hold a model from other files.
    startedAt: step === 'publish' ? now : startedAt,
    step: undefined,
    progress: undefined,
  };
}
