import type {
  DataSet,
  ModelDetail,
  ModelOutline,
  Predictions,
  Preview,
  Run,
} from '../shared/app/api/responses.ts';
import { jsonBody, request, requestText } from './request.ts';

export const listModels = async () => (await request<{ models: ModelOutline[] }>('GET', 'models')).models;
export const getModel = (name: string) => request<ModelDetail>('GET', `models/${name}`);
export const getReport = (name: string, version: number) =>
  requestText('GET', `models/${name}/versions/${version}/report`);
export const setLive = (name: string, version: number) =>
  request('PUT', `models/${name}/live`, jsonBody({ version }));
export const predict = (name: string, query: Record<string, string>, row: object) =>
  request<Predictions>('POST', `models/${name}/predict?${new URLSearchParams(query)}`, jsonBody([row]));

export const getData = (name: string) => request<DataSet>('GET', `data/${name}`);
export const previewData = (name: string) => request<Preview>('GET', `data/${name}/preview`);

export const getRun = (id: string) => request<Run>('GET', `runs/${id}`);
export const cancelRun = (id: string) => request<Run>('POST', `runs/${id}/cancel`);
export const startRun = (name: string) => request<Run>('POST', `pipelines/${name}/runs`);

/** A skipped run is an event that an earlier run had already dealt with. */
export async function listRuns(name?: string): Promise<Run[]> {
  const { runs } = await request<{ runs: Run[] }>('GET', name ? `runs?pipeline=${name}` : 'runs');
  return runs.filter(({ status }) => status !== 'skipped');
}

/**
 * `seen` is the pipeline that the user was shown, and no other is written over. The run that saving would start
 * and the one asked for here are the same, since a pipeline has one queued run.
 */
export async function saveAndRun(name: string, text: string, seen: string | null): Promise<Run> {
  const { pipeline } = await getData(name);
  if (pipeline !== text) {
    if (pipeline !== seen) {
      throw new Error(
        `Someone else has changed the pipeline ${name}. Copy your text, and reload to see theirs.`,
      );
    }
    await request('PUT', `pipelines/${name}`, { body: new Blob([text], { type: 'application/yaml' }) });
  }
  return startRun(name);
}
