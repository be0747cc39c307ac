import { mapConcurrently } from '../concurrently.ts';
import type { Failure } from '../errors.ts';
import type { WorkStore } from '../flow/work-store.ts';
import { publishedVersions, readIndexUnlessUnusable } from '../registry/model-index.ts';
import type { RunContext } from './run-context.ts';
import { RunStore } from './run-store.ts';

/** A run leaves a few blobs for each shard, so deleting them all in one step would take ever longer. */
const DELETIONS_PER_STEP = 1000;

export async function failRun(error: Failure, { storage, run, pipeline }: RunContext): Promise<null> {
  const runs = new RunStore(storage);
  const record = await runs.get(run);
  if (!record) return null;
  // Storage may have given out just after the version became visible.
  const index = record.step === 'publish' ? await readIndexUnlessUnusable(storage, pipeline) : undefined;
  const published = publishedVersions(index).find(
    ({ origin, inputsTakenAt }) => origin === run && inputsTakenAt === record.startedAt,
  );
  await runs.end(
    run,
    published
      ? { status: 'succeeded', version: published.version, held: published.held }
      : { status: 'failed', error },
  );
  return null;
}

/** Says whether it is done. */
export async function tidyUp(_input: null, { work }: RunContext): Promise<boolean> {
  return deleteTurn(work, await nextTurn(work));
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
