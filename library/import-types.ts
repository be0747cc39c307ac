// The part of the library's contract that importModel adds to types.ts.
import type { Model, Warning } from './types.ts';

export interface ImportOptions {
  /** By default the last folder's. */
  name?: string;
  /** Spark's names for the types of input columns, such as `{ age: 'int' }`. */
  types?: Record<string, string>;
  /** A folder to write model.json to. */
  out?: string;
}

export interface ImportResult {
  model: Model;
  /** What the import had to assume. */
  warnings: Warning[];
}
