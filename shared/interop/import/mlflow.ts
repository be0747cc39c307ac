// An MLflow model is a folder whose MLmodel file lists its flavors. The spark flavor names a saved PipelineModel.

import { posix } from 'node:path';
import { parse } from 'yaml';
import * as z from 'zod';
import { asBuffer } from '../../bytes.ts';
import type { BlobStore } from '../../engine/storage/blob-store.ts';
import { quote, UserError } from '../../errors.ts';
import type { DeclaredInput } from './declared-types.ts';

const FILE = 'MLmodel';

const descriptionShape = z.object({
  flavors: z.record(z.string(), z.unknown()),
  signature: z.object({ inputs: z.string().nullish() }).nullish(),
});
const sparkFlavor = z.object({ model_data: z.string().min(1) });
const columnsShape = z.array(z.object({ name: z.unknown().optional(), type: z.string() }));

const TYPES = new Map<string, DeclaredInput['type']>([
  ...(['boolean', 'long', 'float', 'double', 'string'] as const).map((type) => [type, type] as const),
  ['integer', 'int'],
  ['datetime', 'timestamp'],
  ['array', 'vector'],
  ['sparkml_vector', 'vector'],
]);

export interface MlflowModel {
  /** Of the saved PipelineModel, below the folder. */
  path: string;
  /** The columns of its signature, if it has one. */
  signature: DeclaredInput[];
}

/** Nothing if the folder is no MLflow model. `root` names the store in messages. */
export async function readMlflowModel(store: BlobStore, root: string): Promise<MlflowModel | undefined> {
  const blob = await store.download(FILE);
  if (!blob) return undefined;
  const file = `${root}/${FILE}`;
  function read<Shape extends z.ZodType>(shape: Shape, what: string, value: () => unknown): z.output<Shape> {
    try {
      return shape.parse(value());
    } catch {
      const message = `${file} is damaged: ${what} is not as MLflow writes it. Download the model again, or name the folder of the PipelineModel in it, usually sparkml/.`;
      throw new UserError('damaged', message, { file });
    }
  }

  const text = asBuffer(blob.bytes).toString();
  const { flavors, signature } = read(descriptionShape, 'its YAML', () => parse(text, { logLevel: 'error' }));
  if (!Object.hasOwn(flavors, 'spark')) throw otherFlavor(root, Object.keys(flavors));
  const { model_data: path } = read(sparkFlavor, 'its spark flavor', () => flavors.spark);
  if (/^([a-z]+:|\/|\.\.(\/|$))/i.test(posix.normalize(path.replaceAll('\\', '/'))))
    throw leadsOutside(root, path);
  const columns = read(columnsShape, 'its signature', () => JSON.parse(signature?.inputs ?? '[]'));
  return {
    path: posix.normalize(path).replace(/\/$/, ''),
    signature: columns.flatMap(({ name, type: named }) => {
      const type = TYPES.get(named);
      return typeof name === 'string' && type ? { name, type } : [];
    }),
  };
}

export function leadsOutside(root: string, path: string): UserError {
  const file = `${root}/${FILE}`;
  const message = `The model_data of ${file}, ${quote(path)}, lies outside the model's folder. If that is the PipelineModel you mean, import it by its own path.`;
  return new UserError('not-a-spark-model', message, { file });
}

function otherFlavor(root: string, flavors: string[]): UserError {
  const has = flavors.length > 0 ? `the flavors ${flavors.map(quote).join(', ')}` : 'no flavor';
  return new UserError(
    'not-a-spark-model',
    `${root} is an MLflow model with ${has}. Only the spark flavor can be imported: log a PipelineModel with mlflow.spark.log_model.`,
  );
}
