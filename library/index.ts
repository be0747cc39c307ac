// What `import 'blobfit'` gives. Training and the storage SDK load on first use, so predicting pays for neither.
// Each function's last overload names no task. It is the one that `ReturnType` and a callback see.

import { readModel, writeModel } from '../local/runner/model-folder.ts';
import { bareField } from '../shared/data/table/column.ts';
import { UserError } from '../shared/errors.ts';
import { decodeModel, type Model as ModelFile } from '../shared/model/model.ts';
import { Predictor } from '../shared/model/predictor.ts';
import { taskOf } from '../shared/tasks/registry.ts';
import { taskCheck } from './expected-task.ts';
import { asJsonRow, nestingOf } from './rows.ts';
import type {
  AnyModel,
  BaseModel,
  BaseResult,
  ImportOptions,
  ImportResult,
  Model,
  PredictOptions,
  PredictResult,
  StoredModel,
  Task,
  TaskOption,
  TrainOptions,
  TrainResult,
  TypesOf,
  Warning,
} from './types.ts';

export type * from './types.ts';
export { UserError };

const predictors = new WeakMap<BaseModel, Predictor>();

/** Trains on local files, as `blobfit train` does. `pipeline` is a pipeline file's path, or its keys as an object. */
export function train<T extends Task>(
  pipeline: string | object,
  options: TrainOptions & TaskOption<T>,
): Promise<TrainResult<T>>;
export function train<T extends Task>(
  pipeline: { task: T; [key: string]: unknown },
  options: TrainOptions,
): Promise<TrainResult<T>>;
export function train(pipeline: string | object, options: TrainOptions): Promise<TrainResult>;
export async function train(
  pipeline: string | object,
  options: TrainOptions & Partial<TaskOption>,
): Promise<{ model: BaseModel; summary: object; report: string }> {
  const { data, test, out, task, onProgress = () => {} } = options ?? {};
  if (typeof data !== 'string') {
    throw new UserError(
      'bad-argument',
      "Tell train where the files are: train(pipeline, { data: 'rows.csv' }).",
    );
  }
  const checkTask = taskCheck(task, ', or set task in the pipeline');
  const [{ readPipeline }, { trainLocally }] = await Promise.all([
    import('../local/runner/local-job.ts'),
    import('../local/runner/train-locally.ts'),
  ]);
  const file =
    typeof pipeline === 'string'
      ? await readPipeline(pipeline)
      : { path: 'pipeline.json', text: JSON.stringify(pipeline ?? null, null, 2) };
  const { model, report } = await trainLocally(file, { data, test }, onProgress);
  checkTask(model);
  if (out !== undefined) await writeModel(out, model, report);
  return { model: ready(model), summary: model.summary, report };
}

/** Takes the path of a model's folder or of its model.json, that file's bytes, or a model in a storage account. */
export function loadModel<T extends Task>(
  source: string | Uint8Array | StoredModel,
  options: TaskOption<T>,
): Promise<TypesOf<T>['model']>;
export function loadModel(source: string | Uint8Array | StoredModel): Promise<Model>;
export async function loadModel(
  source: string | Uint8Array | StoredModel,
  options?: TaskOption,
): Promise<BaseModel> {
  const checkTask = taskCheck(options?.task);
  const model = await readSource(source);
  checkTask(model);
  return ready(model);
}

async function readSource(source: string | Uint8Array | StoredModel): Promise<ModelFile> {
  if (typeof source === 'string') return readModel(source);
  if (source instanceof Uint8Array) return decodeModel(source, 'The model');
  return (await import('./stored-model.ts')).readStoredModel(source);
}

/** Imports what Spark or MLflow saved, as `blobfit import` does. Several folders run in the order given. */
export function importModel<T extends Task>(
  source: string | readonly string[],
  options: ImportOptions & TaskOption<T>,
): Promise<ImportResult<T>>;
export function importModel(
  source: string | readonly string[],
  options?: ImportOptions,
): Promise<ImportResult>;
export async function importModel(
  source: string | readonly string[],
  options?: ImportOptions & Partial<TaskOption>,
): Promise<{ model: BaseModel; warnings: Warning[] }> {
  const folders = [source].flat();
  if (folders.length === 0 || folders.some((folder) => typeof folder !== 'string'))
    throw new UserError('bad-argument', "Give importModel a folder's path, or a list of them.");
  const { name, types = {}, out, task } = options ?? {};
  const checkTask = taskCheck(task);
  const [{ importFolders }, { declareInput }] = await Promise.all([
    import('../local/runner/import-folders.ts'),
    import('../shared/interop/import/declared-types.ts'),
  ]);
  const declared = Object.entries(types).map(([column, type]) => declareInput(column, String(type)));
  const { model, warnings } = await importFolders(folders, { name, types: declared });
  checkTask(model);
  if (out !== undefined) await writeModel(out, model);
  return { model: ready(model), warnings };
}

/** Scores a row or a list of rows, each an object of raw columns. */
export function predict<T extends Task = 'classification'>(
  model: AnyModel & { task?: T },
  rows: object | readonly object[],
  options: PredictOptions & { interval: number },
): TypesOf<T>['withIntervals'];
export function predict<T extends Task = 'classification'>(
  model: AnyModel & { task?: T },
  rows: object | readonly object[],
  options?: PredictOptions,
): TypesOf<T>['result'];
export function predict(
  model: Model,
  rows: object | readonly object[],
  options?: PredictOptions,
): PredictResult;
export function predict(
  model: BaseModel,
  rows: object | readonly object[],
  options?: PredictOptions,
): BaseResult<object> {
  const predictor = predictors.get(model);
  if (!predictor) {
    throw new UserError(
      'bad-argument',
      'Give predict the model that `await loadModel(…)` or `train` returned.',
    );
  }
  const nesting = nestingOf(model.inputs);
  const given = (Array.isArray(rows) ? rows : [rows]).map((row, index) => asJsonRow(row, index, nesting));
  return predictor.predict(given, options);
}

function ready(file: ModelFile): BaseModel {
  // Every result shares these lists with the predictor.
  const described = Object.entries(taskOf(file.target).describe(file.target)).map(([key, value]) => [
    key,
    Object.freeze(value),
  ]);
  const model = {
    name: file.name,
    version: file.version,
    task: file.target.task,
    ...Object.fromEntries(described),
    inputs: file.inputs.map(bareField),
  };
  predictors.set(model, new Predictor(file));
  return model;
}
