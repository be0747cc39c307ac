import { UserError } from '../../../errors.ts';

export const SPARK_ML = 'org.apache.spark.ml.';

/** One stage as Spark saved it. */
export interface SavedStage {
  /** Its folder, for messages. */
  path: string;
  /** The saved model that it is part of. */
  root: string;
  /** Without the package, if the class is one of Spark's own. */
  name: string;
  sparkVersion: string;
  /** With the defaults. */
  params: Record<string, unknown>;
  /** The names of the params that are not defaults. Before Spark 2.4, all of them. */
  given: Set<string>;
  /** All of its metadata, in which some models have keys of their own. */
  metadata: Record<string, unknown>;
  /** The one row under `data/`. */
  data(): Promise<unknown>;
  /** The rows of the Parquet files in a subfolder. */
  rows(folder: string): Promise<unknown[]>;
  /** The stages of a model that it holds in a subfolder. */
  nested(folder: string): Promise<SavedStage[]>;
}

export function sparkMajor({ sparkVersion }: SavedStage): number {
  return Number.parseInt(sparkVersion, 10);
}

export function damagedFolder(path: string, reason: string): UserError {
  return new UserError(
    'damaged',
    `${path} is damaged: ${reason}. Copy the whole folder again, or save the model again from Spark.`,
    { file: path },
  );
}
