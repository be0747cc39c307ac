import { mapConcurrently } from '../../concurrently.ts';
import { codec } from '../../data/table/codec.ts';
import { WorkStore } from '../../engine/flow/work-store.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import { type Failure, ignoreUserError } from '../../errors.ts';
import { publishedVersions, readIndexUnlessUnusable, type VersionEntry } from '../registry/model-index.ts';
import { readVersion } from '../registry/versions.ts';
import { scratchFolder } from '../run-id.ts';
import type { RunContext } from './run-context.ts';
import { isOver, type RunRecord } from './run-record.ts';
import { RunStore } from './run-store.ts';
import { RUN_OVER } from './run-tracker.ts';

/** A run leaves a few blobs for each shard, so deleting them all in one step would take ever longer. */
const DELETIONS_PER_STEP = 1000;

export async function failRun(
  error: Failure,
  { storage, run }: Pick<RunContext, 'storage' | 'run'>,
): Promise<null> {
  const runs = new RunStore(storage);
  const record = await runs.get(run);
  // A run that is over only for this orchestration goes on in another.
  if (!record || error.code === RUN_OVER) return null;
  // Storage, or the orchestration, may have given out just after the version became visible.
  const entry = await publishedBy(record, storage);
  const model = entry && (await readVersion(storage, record.pipeline, entry).catch(ignoreUserError));
  await runs.end(
    run,
    entry
      ? {
          status: 'succeeded',
          summary: model?.summary,
          version: entry.version,
          held: entry.held,
          comparison: entry.comparison,
        }
      : { status: 'failed', error },
  );
  return null;
}

export async function publishedBy(record: RunRecord, storage: Storage): Promise<VersionEntry | undefined> {
  if (record.step !== 'publish') return undefined;
  return publishedVersions(await readIndexUnlessUnusable(storage, record.pipeline)).find(
    ({ origin, inputsTakenAt }) => origin === record.id && inputsTakenAt === record.startedAt,
  );
}

/** Says whether it is done. */
export async function tidyUp(_input: null, { storage, run, work }: RunContext): Promise<boolean> {
  const record = await new RunStore(storage).get(run);
  // It goes on in another orchestration, whose blobs may be among these.
  if (record && !isOver(record)) return true;
  if (!(await deleteTurn(work, await nextTurn(work)))) return false;
  if (!record?.resumes) return true;
  const earlier = new WorkStore(work.blobs, scratchFolder(run), { codec });
  return deleteTurn(earlier, await nextTurn(earlier));
}

/** As many of the keys to delete as one step should take on. */
export async function nextTurn(
  store: WorkStore,
  isKept: (key: string) => boolean = () => false,
): Promise<string[]> {
  const keys: string[] = [];
  for await (const { path } of store.blobs.list(store.prefix)) {
    const key = path.slice(store.prefix.length);
    if (!isKept(key) && keys.push(key) === DELETIONS_PER_STEP) break;
  }
  return keys;
}

/** Says whether that turn was the last. */
export async function deleteTurn(store: WorkStore, keys: readonly string[]): Promise<boolean> {
  await mapConcurrently(keys, (key) => store.delete(key));
  return keys.length < DELETIONS_PER_STEP;
}
