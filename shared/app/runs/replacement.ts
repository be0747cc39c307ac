// Files can't be swapped in one write. While old and new ones lie side by side, a marker keeps runs off the mixture.
import { setTimeout as delay } from 'node:timers/promises';
import type { Storage } from '../../engine/storage/storage.ts';
import { UserError } from '../../errors.ts';
import { encodeDocument } from '../../stored-format.ts';

const REPLACEMENT_FORMAT = { format: 'blobfit-replacement', formatVersion: 1 };
/** Whoever replaces the files writes the marker again this often. */
export const RENEWAL_MILLISECONDS = 15_000;
const ABANDONED_MILLISECONDS = 4 * RENEWAL_MILLISECONDS;
const POLL_MILLISECONDS = 500;
const LONGEST_WAIT_MILLISECONDS = 5 * 60_000;

/** Hidden from runs by its underscore, and deleted with the data. */
const markerPath = (name: string) => `${name}/_replacing.json`;

export async function markReplacement(storage: Storage, name: string): Promise<void> {
  const marker = encodeDocument(REPLACEMENT_FORMAT, {});
  await storage.container('data').write(markerPath(name), [marker], { contentType: 'application/json' });
}

export function endReplacement(storage: Storage, name: string): Promise<void> {
  return storage.container('data').delete(markerPath(name));
}

export async function replacementOf(storage: Storage, name: string): Promise<'none' | 'going' | 'abandoned'> {
  const marker = await storage.container('data').stat(markerPath(name));
  if (!marker) return 'none';
  return Date.now() - marker.modified < ABANDONED_MILLISECONDS ? 'going' : 'abandoned';
}

/** Gives what `read` found at a time when no files were being replaced. */
export async function outsideReplacement<Result>(
  storage: Storage,
  name: string,
  read: () => Promise<Result>,
): Promise<Result> {
  for (const deadline = Date.now() + LONGEST_WAIT_MILLISECONDS; ; await delay(POLL_MILLISECONDS)) {
    const state = await replacementOf(storage, name);
    if (state === 'none') {
      const [outcome] = await Promise.allSettled([read()]);
      if ((await replacementOf(storage, name)) !== 'none') continue;
      if (outcome.status === 'rejected') throw outcome.reason;
      return outcome.value;
    }
    if (state === 'abandoned' || Date.now() > deadline) throw unfinished(name);
  }
}

function unfinished(name: string): UserError {
  return new UserError(
    'being-replaced',
    `A push --replace of ${name} has not finished, so old and new files may be mixed. Run it again. To train on the files as they are, delete data/${markerPath(name)} and start a run.`,
  );
}
