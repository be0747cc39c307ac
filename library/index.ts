// What `import 'blobfit'` gives. Training and the storage SDK load on first use, so predicting pays for neither.

import { readModel, writeModel } from '../local/runner/model-folder.ts';
import { bareField } from '../shared/data/table/column.ts';
import { UserError } from '../shared/errors.ts';
import { decodeModel, type Model as ModelFile } from '../shared/model/model.ts';
import { Predictor } from '../shared/model/predictor.ts';
import { taskOf } from '../shared/tasks/registry.ts';
import { asJsonRow, nestingOf } from './rows.ts';
import type {
  ImportOptions,
  ImportResult,
  Model,
  PredictOptions,
  PredictResult,
  StoredModel,
  TrainOptions,
  TrainResult,
} from './types.ts';

export type * from './types.ts';
export { UserError };

const predictors = new WeakMap<Model, Predictor>();

/** Trains on local files, as `blobfit train` does. `pipeline` is a pipeline file's path, or its keys as an object. */
export async function train(pipeline: string | object, options: TrainOptions): Promise<TrainResult> {
  const { data, test, out, onProgress = () => {} } = options ?? {};
  if (typeof data !== 'string') {
    throw new UserError(
      'bad-argument',
      "Tell train where the files are: train(pipeline, { data: 'rows.csv' }).",
    );
  }
  const [{ readPipeline }, { trainLocally }] = await Promise.all([
    import('../local/runner/local-job.ts'),
    import('../local/runner/train-locally.ts'),
  ]);
  const file =
    typeof pipeline === 'string'
      ? await readPipeline(pipeline)
      : { path: 'pipeline.json', text: JSON.stringify(pipeline ?? null, null, 2) };
  const { model, report } = await trainLocally(file, { data, test }, onProgress);
  if (out !== undefined) await writeModel(out, model, report);
  return { model: ready(model), summary: model.summary as unknown as TrainResult['summary'], report };
}

/** Takes the path of a model's folder or of its model.json, that file's bytes, or a model in a storage account. */
export async function loadModel(source: string | Uint8Array | StoredModel): Promise<Model> {
  if (typeof source === 'string') return ready(await readModel(source));
  if (source instanceof Uint8Array) return ready(decodeModel(source, 'The model'));
  const { readStoredModel } = await import('./stored-model.ts');
  return ready(await readStoredModel(source));
}

/** Imports what Spark or MLflow saved, as `blobfit import` does. Several folders run in the order given. */
export async function importModel(
  source: string | readonly string[],
  options?: ImportOptions,
): Promise<ImportResult> {
  const folders = [source].flat();
  if (folders.length === 0 || folders.some((folder) => typeof folder !== 'string'))
    throw new UserError('bad-argument', "Give importModel a folder's path, or a list of them.");
  const { name, types = {}, out } = options ?? {};
  const [{ importFolders }, { declareInput }] = await Promise.all([
    import('../local/runner/import-folders.ts'),
    import('../shared/interop/import/declared-types.ts'),
  ]);
  const declared = Object.entries(types).map(([column, type]) => declareInput(column, String(type)));
  const { model, warnings } = await importFolders(folders, { name, types: declared });
  if (out !== undefined) await writeModel(out, model);
  return { model: ready(model), warnings };
}

/** Scores a row or a list of rows, each an object of raw columns. */
export function predict(
  model: Model,
  rows: object | readonly object[],
  options?: PredictOptions,
): PredictResult {
  const predictor = predictors.get(model);
  if (!predictor) {
    throw new UserError(
      'bad-argument',
      'Give predict the model that `await loadModel(…)` or `train` returned.',
    );
  }
  const nesting = nestingOf(model.inputs);
  const given = (Array.isArray(rows) ? rows : [rows]).map((row, index) => asJsonRow(row, index, nesting));
  return predictor.predict(given, options) as PredictResult;
}

function ready(file: ModelFile): Model {
  // Every result shares these lists with the predictor.
  const described = Object.entries(taskOf(file.target).describe(file.target)).map(([key, value]) => [
    key,
    Object.freeze(value),
  ]);
  const model: Model = {
    name: file.name,
    version: file.version,
    ...Object.fromEntries(described),
    inputs: file.inputs.map(bareField),
  };
  predictors.set(model, new Predictor(file));
  return model;
}
