import { UserError } from '../../errors.ts';
import { type Pipeline, parsePipeline } from '../../pipeline/spec/parse-pipeline.ts';
import { readPipelineFile } from '../../pipeline/spec/pipeline-store.ts';
import { type Job, type JobRefs, storeJob } from '../../train/job.ts';
import { appLocations, listInputs } from '../../train/locations.ts';
import { hasLabelOf } from '../registry/contract.ts';
import { readIndexUnlessUnusable } from '../registry/model-index.ts';
import { readTrainingRows } from '../registry/row-records.ts';
import { readLiveUnlessUnusable } from '../registry/versions.ts';
import { outsideReplacement } from './replacement.ts';
import type { RunContext } from './run-context.ts';

/** Pins the pipeline and its files as they are now. */
export async function planRun(_input: null, context: RunContext): Promise<JobRefs> {
  const { storage, work, pipeline: name } = context;
  const { files, ...inputs } = await outsideReplacement(storage, name, () => readInputs(context));
  return storeJob(
    work,
    { name, isPublished: true, ...inputs, ...(await readLive(inputs.pipeline, context)) },
    files,
  );
}

async function readInputs({ storage, settings, pipeline: name }: RunContext) {
  const file = await readPipelineFile(storage, name);
  if (!file)
    throw new UserError(
      'no-pipeline',
      `pipelines/${name}.yaml was deleted before the run began. Upload it again.`,
    );
  const pipeline = parsePipeline(file);
  const { files, ...listing } = await listInputs(storage, appLocations(name, pipeline, settings), pipeline);
  return { pipeline, text: file.text, listing, files };
}

async function readLive(
  pipeline: Pipeline,
  { storage, work, pipeline: name }: RunContext,
): Promise<Pick<Job, 'liveInputs' | 'liveTask' | 'live'>> {
  const index = await readIndexUnlessUnusable(storage, name);
  const model = await readLiveUnlessUnusable(storage, name, index);
  if (!model) return { liveInputs: [] };
  const { version, inputs, target } = model;
  const rows = await readTrainingRows(storage, name, index, model);
  const live = rows && { version, target, rows: await work.put(`job/rows-of-${version}`, rows) };
  const liveTask = hasLabelOf(pipeline, model) ? target.task : undefined;
  return { liveInputs: inputs.map((input) => input.name), liveTask, live };
}
