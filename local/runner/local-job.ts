import type { SourceFile } from '../../shared/data/source/plan.ts';
import { folderStorage } from '../../shared/engine/storage/folder-storage.ts';
import { type Location, parseLocation, refuseSecret } from '../../shared/engine/storage/location.ts';
import { UserError } from '../../shared/errors.ts';
import { type Pipeline, parsePipeline } from '../../shared/pipeline/spec/parse-pipeline.ts';
import { decodePipelineFile, type PipelineFile } from '../../shared/pipeline/spec/pipeline-store.ts';
import { type Job, type JobRefs, storeJob } from '../../shared/train/job.ts';
import { type DataLocations, listInputs } from '../../shared/train/locations.ts';
import { isFolder, localLocation, nameOfFile, readLocalFile } from './local-files.ts';
import { type LocalRun, type OnProgress, withLocalRun } from './local-run.ts';

export interface LocalData {
  /** Takes the place of the pipeline's `source.path`. */
  data: string;
  /** Takes the place of its `test.path` or its split. */
  test?: string;
}

export interface LocalJob {
  job: Job;
  files: SourceFile[];
}

export async function readPipeline(path: string): Promise<PipelineFile> {
  return decodePipelineFile(path, await readLocalFile(path));
}

/** The pipeline's text is stored in the app and in each model, so a secret in it is refused here too. */
export function parseLocalPipeline(file: PipelineFile): Pipeline {
  const pipeline = parsePipeline(file);
  for (const path of [pipeline.source.path, pipeline.test?.path]) refuseSecret(path ?? '');
  return pipeline;
}

export function isUrl(path = ''): boolean {
  return path.includes('://');
}

export function locationBelow(base: Location, path = ''): Location {
  return parseLocation(path, { base, access: { by: 'anonymous' }, settings: {} });
}

/** Without `testing`, a pipeline's test files are not looked for. */
export async function localJob(
  file: PipelineFile,
  { data, test }: LocalData,
  { testing = true } = {},
): Promise<LocalJob> {
  let pipeline = parseLocalPipeline(file);
  const locations: DataLocations = { train: localLocation(data) };
  if (pipeline.test && isFolder(data) && !isUrl(pipeline.test.path))
    locations.exclude = locationBelow(locations.train, pipeline.test.path);

  if (test !== undefined) {
    pipeline = { ...pipeline, split: undefined, test: { path: test } };
    locations.test = localLocation(test);
  } else if (!testing) pipeline = { ...pipeline, test: undefined };
  else if (pipeline.test && !locations.exclude) {
    throw new UserError(
      'no-files',
      `The pipeline tests on ${pipeline.test.path}. Name those files with --test, or give --data a folder that holds them.`,
    );
  } else locations.test = locations.exclude;

  const { files, ...listing } = await listInputs(folderStorage('.'), locations, pipeline);
  return { job: { name: nameOfFile(file.path), pipeline, text: file.text, liveInputs: [], listing }, files };
}

export function runJob<Result>(
  { job, files }: LocalJob,
  onProgress: OnProgress,
  body: (run: LocalRun, refs: JobRefs) => Promise<Result>,
  threadedBytes?: number,
): Promise<Result> {
  const bytes = files.reduce((total, { size }) => total + size, 0);
  return withLocalRun(
    bytes,
    onProgress,
    async (run) => body(run, await storeJob(run.context.work, job, files)),
    threadedBytes,
  );
}
