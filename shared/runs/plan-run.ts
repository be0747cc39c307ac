import { UserError } from '../errors.ts';
import { readIndexUnlessUnusable } from '../registry/model-index.ts';
import { readLiveUnlessUnusable } from '../registry/versions.ts';
import { parsePipeline } from '../spec/parse-pipeline.ts';
import { readPipelineFile } from '../spec/pipeline-store.ts';
import { type JobRefs, storeJob } from '../workflow/job.ts';
import { appLocations, listInputs } from '../workflow/locations.ts';
import type { RunContext } from './run-context.ts';

/** Pins the pipeline and its files as they are now. */
export async function planRun(
  _input: null,
  { storage, settings, work, pipeline: name }: RunContext,
): Promise<JobRefs> {
  const file = await readPipelineFile(storage, name);
  if (!file)
    throw new UserError(
      'no-pipeline',
      `pipelines/${name}.yaml was deleted before the run began. Upload it again.`,
    );
  const pipeline = parsePipeline(file);
  const { files, ...listing } = await listInputs(storage, appLocations(name, pipeline, settings), pipeline);
  const live = await readLiveUnlessUnusable(storage, name, await readIndexUnlessUnusable(storage, name));
  const liveInputs = live?.inputs.map((input) => input.name) ?? [];
  return storeJob(work, { name, pipeline, text: file.text, liveInputs, listing }, files);
}
