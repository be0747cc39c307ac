// Whether an upload changes the rows that its pipeline would train on.

import { isPlainlyNotData } from '../../data/formats/not-data.ts';
import { isPending } from '../../data/lake/commit-markers.ts';
import { tableHolding } from '../../data/lake/find-table.ts';
import { committedFolder, logEntryOf } from '../../data/lake/formats.ts';
import { INCOMPLETE_TABLE } from '../../data/lake/table-folder.ts';
import { checkFile } from '../../data/source/check-file.ts';
import type { Settings } from '../../engine/settings.ts';
import type { BlobInfo } from '../../engine/storage/blob-store.ts';
import { isDataFile, listLocation } from '../../engine/storage/data-files.ts';
import { fixedPrefix } from '../../engine/storage/glob.ts';
import type { Location } from '../../engine/storage/location.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import { type Pipeline, parsePipeline } from '../../pipeline/spec/parse-pipeline.ts';
import { readPipelineFile } from '../../pipeline/spec/pipeline-store.ts';
import { appLocations, type DataLocations } from '../../train/locations.ts';
import { RunStore } from './run-store.ts';

export const NO_PIPELINE = 'no pipeline yet';
const NOT_IN_SOURCE = "not in the pipeline's source";
const NO_COMMIT = 'no commit';

/** Throws a UserError where the pipeline or the uploaded file is plainly bad. */
export async function reasonToWait(
  name: string,
  upload: BlobInfo | undefined,
  { storage, settings }: { storage: Storage; settings: Settings },
): Promise<string | undefined> {
  const file = await readPipelineFile(storage, name);
  if (!file) return NO_PIPELINE;
  const pipeline = parsePipeline(file);
  const locations = appLocations(name, pipeline, settings);
  const { train, test } = locations;
  if (!upload) {
    if (!mayHold(train, `${name}/`)) return undefined;
    const { files, empty } = await listLocation(storage, train, { exclude: test });
    return empty.length > 0 || files.some(({ path }) => !isDocument(train, path)) ? undefined : 'no data yet';
  }

  const { path, etag, size } = upload;
  const committed = committedFolder(path);
  if (committed !== undefined) {
    if (!holderOf(locations, committed)) return NOT_IN_SOURCE;
    return isPastPinnedVersion(pipeline, path) ? 'after source.version' : undefined;
  }
  const location = holderOf(locations, path);
  const isLog = !isDataFile(path.slice(name.length + 1));
  if (isLog || (location && (await needsCommit(storage, location, path))))
    return (await lackedFiles(storage, name)) ? undefined : NO_COMMIT;
  if (!location) return NOT_IN_SOURCE;
  if (isDocument(location, path)) return 'not data';
  await checkFile({
    name: path,
    size,
    read: (start, end) => storage.container('data').readRange(path, etag, start, end),
  });
  return undefined;
}

/** Whether the file lies in a table, or belongs to a job under way, so that only a commit makes it data. */
async function needsCommit(storage: Storage, location: Location, path: string): Promise<boolean> {
  return (
    (await tableHolding(storage, location, path)) !== undefined ||
    isPending(storage.open(location.place), path)
  );
}

/** A table that is being copied may get a commit before the files that it names. */
async function lackedFiles(storage: Storage, pipeline: string): Promise<boolean> {
  return (await new RunStore(storage).lastTraining(pipeline))?.error?.code === INCOMPLETE_TABLE;
}

function isPastPinnedVersion({ source: { version }, test }: Pipeline, commit: string): boolean {
  const log = logEntryOf(commit);
  return (
    version !== undefined && !test && log?.format.name === 'delta' && Number.parseInt(log.entry, 10) > version
  );
}

function isDocument(location: Location, path: string): boolean {
  return isPlainlyNotData(path) && location.path !== path;
}

/** The test files' place first, as it may lie in the source's. */
export function holderOf({ train, test }: DataLocations, dataPath: string): Location | undefined {
  return [test, train].find((location) => location && mayHold(location, dataPath));
}

function mayHold({ place, path }: Location, dataPath: string): boolean {
  const prefix = fixedPrefix(path);
  return (
    place.kind === 'container' &&
    place.container === 'data' &&
    (dataPath.startsWith(prefix) || (dataPath.endsWith('/') && prefix.startsWith(dataPath)))
  );
}
