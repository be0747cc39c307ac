import type { Storage } from '../../engine/storage/storage.ts';
import { UserError } from '../../errors.ts';
import { checkName } from '../../names.ts';
import { parsePipeline } from '../../pipeline/spec/parse-pipeline.ts';
import {
  decodePipelineFile,
  type PipelineFile,
  readPipelineFile,
  writePipelineFile,
} from '../../pipeline/spec/pipeline-store.ts';
import { appLocations } from '../../train/locations.ts';
import { requestTraining } from '../runs/request-run.ts';
import { ON_REQUEST } from '../runs/run-record.ts';
import { type Handler, json, readBody, respond } from './http.ts';

export const getPipeline: Handler = async ({ params }, { storage }) => {
  const { text } = await findPipeline(storage, checkName(params.name));
  return respond(text, 'application/yaml; charset=utf-8');
};

/** Saves only what is valid. The blob's event then starts the run, as for any other upload. */
export const putPipeline: Handler = async (request, { storage, settings }) => {
  const name = checkName(request.params.name);
  const file = decodePipelineFile(`${name}.yaml`, await readBody(request));
  appLocations(name, parsePipeline(file), settings);
  await writePipelineFile(storage, name, file.text);
  return json({ name });
};

export const startRun: Handler = async ({ params }, { storage, launch }) => {
  const pipeline = checkName(params.name);
  await findPipeline(storage, pipeline);
  return json(await requestTraining(storage, launch, { pipeline, trigger: ON_REQUEST, urgent: true }), 202);
};

async function findPipeline(storage: Storage, name: string): Promise<PipelineFile> {
  const file = await readPipelineFile(storage, name);
  if (!file)
    throw new UserError('not-found', `There is no pipeline ${name}. Save one with PUT pipelines/${name}.`);
  return file;
}
