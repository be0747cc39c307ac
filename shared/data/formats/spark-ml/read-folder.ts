// The layout of a saved model: `metadata/` with a line of JSON, `data/` with Parquet, `stages/<index>_<uid>/`.

import * as z from 'zod';
import { asBuffer } from '../../../bytes.ts';
import type { BlobStore } from '../../../engine/storage/blob-store.ts';
import { quote, UserError } from '../../../errors.ts';
import { parquetToArrow } from '../parquet/arrow.ts';
import { paramFromJson } from './double-params.ts';
import { damagedFolder, type SavedStage, SPARK_ML } from './saved-stage.ts';

const paramMap = z.record(z.string(), z.unknown());
const metadataShape = z.looseObject({
  class: z.string(),
  sparkVersion: z.string().regex(/^\d+\./),
  paramMap,
  defaultParamMap: paramMap.default({}),
});
const pipelineParams = z.object({ stageUids: z.array(z.string()) });

const TUNED_MODELS = ['CrossValidatorModel', 'TrainValidationSplitModel'];

export function checkShape<Shape extends z.ZodType>(
  shape: Shape,
  value: unknown,
  path: string,
): z.output<Shape> {
  const result = shape.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw damagedFolder(
    path,
    `${issue.path.join('.') || 'its content'} is not as Spark writes it (${issue.message})`,
  );
}

/** The stages in order, with nested pipelines flattened. `root` names the store in messages. */
export async function readSparkFolder(store: BlobStore, root: string): Promise<SavedStage[]> {
  const shown = (prefix: string) => `${root}/${prefix}`.replace(/\/+$/, '');

  async function* parts(prefix: string): AsyncIterable<{ file: string; bytes: Uint8Array }> {
    for await (const { path } of store.list(`${prefix}part-`)) {
      const blob = await store.download(path);
      if (blob) yield { file: shown(path), bytes: blob.bytes };
    }
  }

  async function readMetadata(prefix: string) {
    for await (const { file, bytes } of parts(`${prefix}metadata/`)) {
      if (bytes.length > 0) return checkShape(metadataShape, parseJson(bytes, file), file);
    }
    if (prefix) throw damagedFolder(shown(prefix), 'it has no metadata');
    throw new UserError(
      'not-a-spark-model',
      `${root} holds no saved Spark model: it has no metadata/part-00000. Name the folder that PipelineModel.save wrote, or the one that holds an MLmodel file.`,
    );
  }

  async function readRows(prefix: string): Promise<unknown[]> {
    const rows: unknown[] = [];
    for await (const { file, bytes } of parts(prefix)) {
      for (const row of parquetToArrow(file, bytes).toArray()) rows.push(row);
    }
    return rows;
  }

  async function readData(prefix: string): Promise<unknown> {
    const rows = await readRows(`${prefix}data/`);
    if (rows.length === 1) return rows[0];
    throw damagedFolder(shown(prefix), `its data has ${rows.length} rows, not one`);
  }

  async function readPipeline(prefix: string, uids: string[]): Promise<SavedStage[]> {
    const folders = new Map<string, string>();
    for await (const name of store.listFolders(`${prefix}stages/`))
      folders.set(name.replace(/^0+(?=\d)/, ''), name);
    const stages: SavedStage[] = [];
    for (const [index, uid] of uids.entries()) {
      const folder = folders.get(`${index}_${uid}`);
      if (!folder) throw damagedFolder(shown(prefix), `it has no folder for the stage ${quote(uid)}`);
      stages.push(...(await readStages(`${prefix}stages/${folder}/`)));
    }
    return stages;
  }

  async function readStages(prefix: string): Promise<SavedStage[]> {
    const metadata = await readMetadata(prefix);
    const { class: className, sparkVersion, paramMap, defaultParamMap } = metadata;
    const isSparks = className.startsWith(SPARK_ML) || className.startsWith('pyspark.ml.');
    const name = isSparks ? className.slice(className.lastIndexOf('.') + 1) : className;
    const path = shown(prefix);
    if (name === 'PipelineModel')
      return readPipeline(prefix, checkShape(pipelineParams, paramMap, path).stageUids);
    if (TUNED_MODELS.includes(name)) return readStages(`${prefix}bestModel/`);
    if (name === 'Pipeline') {
      throw new UserError(
        'not-fitted',
        `${path} is a Pipeline that has not been fitted. Save what its fit returns.`,
      );
    }
    const params = Object.entries({ ...defaultParamMap, ...paramMap });
    return [
      {
        path,
        root,
        name,
        sparkVersion,
        params: Object.fromEntries(params.map(([key, value]) => [key, paramFromJson(key, value)])),
        given: new Set(Object.keys(paramMap)),
        metadata,
        data: () => readData(prefix),
        rows: (folder) => readRows(`${prefix}${folder}/`),
        nested: (folder) => readStages(`${prefix}${folder}/`),
      },
    ];
  }

  return readStages('');
}

function parseJson(bytes: Uint8Array, file: string): unknown {
  try {
    return JSON.parse(asBuffer(bytes).toString());
  } catch {
    throw damagedFolder(file, 'it is not whole JSON');
  }
}
