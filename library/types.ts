// The library's contract. It names no inner type, so that those can change and a consumer needs no other package.

export type ClassValue = string | number;

export interface Warning {
  code: string;
  message: string;
}

/** A model that is ready for `predict`. It comes from `loadModel`, `importModel` or `train`. */
export interface Model {
  readonly name: string;
  readonly version: number;
  readonly classes: readonly ClassValue[];
  readonly positive: ClassValue;
  /** The columns that a row needs. A `vector` is an array of `size` numbers. */
  readonly inputs: readonly { name: string; type: string; size?: number }[];
}

/** A published model. Without `version`, the one that is live at the time of the call. */
export type StoredModel = { name: string; version?: number } & (
  | { connectionString: string }
  | {
      /** A storage account's name, or the URL of its blob endpoint. */
      account: string;
      credential: Credential;
    }
);

/** Any credential of `@azure/identity`. */
export interface Credential {
  getToken(scopes: string | string[]): Promise<{ token: string; expiresOnTimestamp: number } | null>;
}

export interface PredictOptions {
  /** Adds each row's largest contributions. */
  explain?: boolean;
}

/** What the predict endpoint answers. */
export interface PredictResult {
  model: string;
  version: number;
  classes: ClassValue[];
  predictions: Prediction[];
  warnings: Warning[];
}

export interface Prediction {
  prediction: ClassValue;
  /** In the order of `classes`. */
  probability: number[];
  rawPrediction: number[];
  explanation?: Explanation;
  /** The output of an IndexToString stage. */
  [column: string]: unknown;
}

/** `intercept`, the contributions and `remainder` add up to the `margin` for `class`. */
export interface Explanation {
  class: ClassValue;
  margin: number;
  intercept: number;
  contributions: { column: string; feature: string; contribution: number }[];
  remainder: number;
}

export interface TrainOptions {
  /** A local file, folder or glob. */
  data: string;
  /** Test files, in place of a split. */
  test?: string;
  /** A folder to write model.json and report.html to. */
  out?: string;
  onProgress?(step: string, progress?: { unit: string; done: number; total: number }): void;
}

export interface TrainResult {
  model: Model;
  summary: Summary;
  /** A self-contained HTML page. */
  report: string;
}

/** What `blobfit train --json` prints. */
export interface Summary {
  rows: { read: number; train: number; test: number };
  classes: ClassValue[];
  objective: number;
  iterations: number;
  converged: boolean;
  /** The version that was read of each Delta, Iceberg or Hudi table or streaming sink. */
  tables?: { format: string; path: string; version: number | string; role: 'train' | 'test' }[];
  metrics: { train: Metrics; test?: Metrics };
  warnings: Warning[];
}

export interface Metrics {
  /** Null where the rows have only one class, or there are very many classes. */
  auc: number | null;
  accuracy: number;
  logLoss: number;
  precision: number;
  recall: number;
  f1: number;
  /** `confusion[actual][predicted]`, in the order of `classes`. */
  confusion: number[][];
}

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
