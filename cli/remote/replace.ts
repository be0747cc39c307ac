// `push --replace`: nothing is deleted until every new file stands, and no run starts on the mixture.

import { endReplacement, markReplacement, RENEWAL_MILLISECONDS } from '../../shared/app/runs/replacement.ts';
import { inTurn, mapConcurrently } from '../../shared/concurrently.ts';
import { isLogFile } from '../../shared/data/lake/formats.ts';
import { checkFile } from '../../shared/data/source/check-file.ts';
import { openDataFile, scanLocation } from '../../shared/engine/storage/data-files.ts';
import { folderStorage } from '../../shared/engine/storage/folder-storage.ts';
import { hasDataExtension } from '../../shared/engine/storage/location.ts';
import type { Storage } from '../../shared/engine/storage/storage.ts';
import type { Destinations, Target } from './destinations.ts';

/** `upload` calls its argument once all is sent and before any of it appears. */
export async function replaceFiles<Result>(
  storage: Storage,
  name: string,
  { files, targets }: Destinations,
  upload: (beforeCommit: () => Promise<void>) => Promise<Result>,
): Promise<Result> {
  // Good data must not make way for a file that no pipeline could read.
  for (const [path, file] of files)
    if (hasDataExtension(path) && !isLogFile(path)) await checkFile(openDataFile(folderStorage('.'), file));

  const mark = () => inTurn(files, () => markReplacement(storage, name));
  let renewal: NodeJS.Timeout | undefined;
  let result: Result;
  try {
    result = await upload(async () => {
      await mark();
      // A renewal that fails is made up for by the next.
      renewal = setInterval(() => mark().catch(() => {}), RENEWAL_MILLISECONDS);
    });
    const present = (await Promise.all(targets.map((target) => blobsAt(storage, target)))).flat();
    const old = present.filter((path) => !files.has(path));
    await mapConcurrently(old, (path) => storage.container('data').delete(path));
  } finally {
    clearInterval(renewal);
  }
  await inTurn(files, () => endReplacement(storage, name));
  return result;
}

/** What a run would read there, and the logs of tables. */
async function blobsAt(storage: Storage, { location, except }: Target): Promise<string[]> {
  const { files, empty, folder, blobs, selects } = await scanLocation(storage, location, except && [except]);
  const logs = [...blobs.keys()].filter((path) => isLogFile(path) && selects(path));
  return [
    ...new Set([...files.map(({ path }) => path), ...[...empty, ...logs].map((path) => folder + path)]),
  ];
}
