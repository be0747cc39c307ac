// What the OpenAPI document says of each route. Request schemas are the ones that the handlers check with.
import * as z from 'zod';
import * as responses from './responses.ts';
import type { ROUTES } from './routes.ts';
import {
  finishBody,
  liveBody,
  modelQuery,
  predictBody,
  predictQuery,
  runsQuery,
  uploadQuery,
} from './schemas.ts';

/** Schemas by media type. */
type Content = Record<string, z.ZodType>;

export interface Operation {
  summary: string;
  query?: z.ZodObject;
  body?: Content;
  status?: number;
  response: Content;
}

const json = (schema: z.ZodType): Content => ({ 'application/json': schema });
const yaml: Content = { 'application/yaml': z.string() };
const bytes: Content = { 'application/octet-stream': z.file() };

export const OPERATIONS: Record<keyof typeof ROUTES, Operation> = {
  predict: {
    summary: "Score one row, a list of rows, one of MLflow's bodies, or CSV",
    query: predictQuery,
    body: { ...json(predictBody), 'text/csv': z.string() },
    response: json(responses.predictions),
  },
  listModels: { summary: 'List the models and their versions', response: json(responses.models) },
  getModel: {
    summary: "Describe a model's versions, inputs and an example request",
    query: modelQuery,
    response: json(responses.model),
  },
  getReport: { summary: "Read a version's report", response: { 'text/html': z.string() } },
  putLive: {
    summary: 'Promote a version, or roll back to one',
    body: json(liveBody),
    response: json(responses.live),
  },
  getPipeline: { summary: 'Read a pipeline', response: yaml },
  putPipeline: {
    summary: 'Check and save a pipeline, which starts a run if it has data',
    body: yaml,
    response: json(responses.saved),
  },
  startRun: {
    summary: 'Start a run, or join the one that is queued',
    status: 202,
    response: json(responses.run),
  },
  getData: { summary: "List a name's data files, with its pipeline", response: json(responses.dataSet) },
  previewData: {
    summary: 'Describe the columns in the first rows of the newest data file',
    response: json(responses.preview),
  },
  startUpload: {
    summary: "Begin an upload. The body is the file's first and last 8 KiB, or all of a smaller file",
    query: uploadQuery,
    body: bytes,
    response: json(responses.uploadStarted),
  },
  putBlock: {
    summary: 'Send one block of an upload. Blocks count from 0',
    query: uploadQuery,
    body: bytes,
    response: json(responses.blockStored),
  },
  finishUpload: {
    summary: 'Make the file from its blocks, which starts a run if there is a pipeline',
    query: uploadQuery,
    body: json(finishBody),
    response: json(responses.uploadFinished),
  },
  listRuns: { summary: 'List the latest runs', query: runsQuery, response: json(responses.runs) },
  getRun: { summary: "Read a run's status, progress and errors", response: json(responses.run) },
  cancelRun: { summary: 'Cancel a run', response: json(responses.run) },
  health: { summary: 'Check that the app is up', response: json(responses.health) },
  openapi: { summary: 'Read this document', response: json(z.record(z.string(), z.unknown())) },
  consolePage: { summary: 'Open the console', response: { 'text/html': z.string() } },
  consoleAsset: { summary: "Read one of the console's static files", response: { '*/*': z.string() } },
};
