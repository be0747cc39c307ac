import { tableHolding } from '../../data/lake/find-table.ts';
import { hasGeneratedName } from '../../data/lake/formats.ts';
import { listSource } from '../../data/lake/list-source.ts';
import type { Settings } from '../../engine/settings.ts';
import { BlobConflict } from '../../engine/storage/blob-store.ts';
import { listDataFiles, listLocation, openDataFile } from '../../engine/storage/data-files.ts';
import type { Location } from '../../engine/storage/location.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import { quote, UserError } from '../../errors.ts';
import { checkName } from '../../names.ts';
import { parsePipeline } from '../../pipeline/spec/parse-pipeline.ts';
import { type PipelineFile, readPipelineFile } from '../../pipeline/spec/pipeline-store.ts';
import { appLocations } from '../../train/locations.ts';
import { holderOf } from '../runs/reason-to-wait.ts';
import { previewFile } from './data-preview.ts';
import { type Handler, json, type Services } from './http.ts';
import type { DataSet } from './responses.ts';

export const dataFolder = (name: string): Location => ({
  place: { kind: 'container', container: 'data' },
  path: `${name}/`,
});

/** Answers for any name, so that a client can see what an upload would meet. */
export const getData: Handler = async ({ params }, { storage, settings }) => {
  const name = checkName(params.name);
  const { file, source, files, empty, testPaths } = await survey(storage, name, settings);
  return json({
    name,
    pipeline: file?.text ?? null,
    sourcePath: source.path,
    files: [
      ...files.map(({ path, relativePath, size }) => ({
        path: relativePath,
        size,
        test: testPaths.has(path),
      })),
      ...empty.map((path) => ({ path, size: 0, test: false })),
    ],
  } satisfies DataSet);
};

/** Looks at the start of the newest training file, with the pipeline's `source` settings if it has any. */
export const previewData: Handler = async ({ params }, { storage, settings }) => {
  const name = checkName(params.name);
  const { source, testPaths } = await survey(storage, name, settings);
  const { files, tables } = await listSource(storage, dataFolder(name), {
    version: source.path === undefined ? source.version : undefined,
  });
  const [newest] = files.filter(({ path }) => !testPaths.has(path)).sort((a, b) => b.modified - a.modified);
  if (!newest) throw new UserError('not-found', `There are no data files in data/${name}/. Upload one.`);
  try {
    if (!newest.table) return json(await previewFile(openDataFile(storage, newest), source));
    const { previewTable } = await import('./table-preview.ts');
    return json(await previewTable(storage, newest, { files, tables }));
  } catch (error) {
    if (!(error instanceof BlobConflict)) throw error;
    throw new UserError('conflict', `${quote(newest.relativePath)} changed while it was read. Try again.`);
  }
};

/** Such a file would start no run, and no run would read it. */
export async function refuseInTable(
  name: string,
  path: string,
  { storage, settings }: Services,
): Promise<void> {
  const file = await readPipelineFile(storage, name);
  const locations = (file && readingOf(name, file, settings)?.locations) ?? { train: dataFolder(name) };
  const location = holderOf(locations, path);
  const table = location && (await tableHolding(storage, location, path));
  if (!table || hasGeneratedName(path)) return;
  throw new UserError(
    'conflict',
    `data/${table.root.path} is a ${table.format.title}, which has only the rows that are committed to it. Add them there, or upload under another name.`,
  );
}

async function survey(storage: Storage, name: string, settings: Settings) {
  const folder = dataFolder(name);
  const [file, listing] = await Promise.all([readPipelineFile(storage, name), listLocation(storage, folder)]);
  const { source = {}, locations } = (file && readingOf(name, file, settings)) ?? {};
  const test = locations?.test;
  const isOwn = test?.place.kind === 'container' && test.place.container === 'data';
  const testFiles = isOwn ? await listDataFiles(storage, test) : [];
  return { file, source, ...listing, testPaths: new Set(testFiles.map(({ path }) => path)) };
}

/** A pipeline that is wrong says nothing about its files, and must not keep anyone from mending it. */
function readingOf(name: string, file: PipelineFile, settings: Settings) {
  try {
    const pipeline = parsePipeline(file);
    return { source: pipeline.source, locations: appLocations(name, pipeline, settings) };
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
