import type { Handler } from './http.ts';
import { predict } from './predict.ts';

export interface Route {
  method: 'GET' | 'POST' | 'PUT';
  /** Below `/api`. */
  path: string;
  /** Needs no function key. */
  open?: boolean;
  /** May start or resume an orchestration. */
  launches?: boolean;
  /** All but `predict` are loaded on first use, so that an instance that only predicts loads nothing else. */
  load(): Promise<Handler>;
}

const consoleFiles = () => import('./console.ts');
const data = () => import('./data.ts');
const models = () => import('./models.ts');
const pipelines = () => import('./pipelines.ts');
const runs = () => import('./runs.ts');
const uploads = () => import('./uploads.ts');

/** Each route is an Azure function of that name, and so has a key of its own. */
export const ROUTES = {
  predict: { method: 'POST', path: 'models/{name}/predict', load: async () => predict },
  listModels: { method: 'GET', path: 'models', load: async () => (await models()).listModels },
  getModel: { method: 'GET', path: 'models/{name}', load: async () => (await models()).getModel },
  getReport: {
    method: 'GET',
    path: 'models/{name}/versions/{version}/report',
    load: async () => (await models()).getReport,
  },
  putLive: { method: 'PUT', path: 'models/{name}/live', load: async () => (await models()).putLive },
  getPipeline: { method: 'GET', path: 'pipelines/{name}', load: async () => (await pipelines()).getPipeline },
  putPipeline: { method: 'PUT', path: 'pipelines/{name}', load: async () => (await pipelines()).putPipeline },
  startRun: {
    method: 'POST',
    path: 'pipelines/{name}/runs',
    launches: true,
    load: async () => (await pipelines()).startRun,
  },
  getData: { method: 'GET', path: 'data/{name}', load: async () => (await data()).getData },
  previewData: { method: 'GET', path: 'data/{name}/preview', load: async () => (await data()).previewData },
  startUpload: {
    method: 'POST',
    path: 'data/{name}/uploads',
    load: async () => (await uploads()).startUpload,
  },
  putBlock: {
    method: 'PUT',
    path: 'data/{name}/uploads/{upload}/{block}',
    load: async () => (await uploads()).putBlock,
  },
  finishUpload: {
    method: 'POST',
    path: 'data/{name}/uploads/{upload}',
    load: async () => (await uploads()).finishUpload,
  },
  listRuns: { method: 'GET', path: 'runs', launches: true, load: async () => (await runs()).listRuns },
  getRun: { method: 'GET', path: 'runs/{id}', launches: true, load: async () => (await runs()).getRun },
  cancelRun: { method: 'POST', path: 'runs/{id}/cancel', load: async () => (await runs()).cancelRun },
  health: {
    method: 'GET',
    path: 'health',
    open: true,
    load: async () => (await import('./health.ts')).health,
  },
  openapi: { method: 'GET', path: 'openapi.json', load: async () => (await import('./openapi.ts')).openapi },
  consolePage: {
    method: 'GET',
    path: 'console',
    open: true,
    load: async () => (await consoleFiles()).consolePage,
  },
  consoleAsset: {
    method: 'GET',
    path: 'console/{file}',
    open: true,
    load: async () => (await consoleFiles()).consoleAsset,
  },
} satisfies Record<string, Route>;
