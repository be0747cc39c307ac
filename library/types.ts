// The library's contract. It names no inner type, so that those can change and a consumer needs no other package.

export type ClassValue = string | number;

export interface Warning {
  code: string;
  message: string;
}

/** The types of each task. Those without a task in their name are a classifier's. */
export interface Tasks {
  classification: { model: Model; summary: Summary; result: PredictResult; withIntervals: PredictResult };
  regression: {
    model: RegressionModel;
    summary: RegressionSummary;
    result: RegressionResult;
    withIntervals: BaseResult<RegressionPrediction & { interval: Interval }>;
  };
}

export type Task = keyof Tasks;

/** An argument of type `any` names no task, and so gets the default. */
export type TypesOf<T extends Task> = Tasks[0 extends 1 & T ? 'classification' : T];

/** Gives the result the types of this task, or of any of these. A model of another task is an error. */
export interface TaskOption<T extends Task = Task> {
  task: T | readonly T[];
}

/** A model that is ready for `predict`. It comes from `loadModel`, `importModel` or `train`. */
export interface BaseModel {
  readonly name: string;
  readonly version: number;
  /** The columns that a row needs. A `vector` is an array of `size` numbers. */
  readonly inputs: readonly { name: string; type: string; size?: number }[];
}

export interface Model extends BaseModel {
  /** Always there. It is optional so that a program's own objects of this type need not have it. */
  readonly task?: 'classification';
  readonly classes: readonly ClassValue[];
  readonly positive: ClassValue;
}

export interface RegressionModel extends BaseModel {
  readonly task: 'regression';
  /** Whether `predict` can be asked for an `interval`. */
  readonly hasIntervals: boolean;
}

export type AnyModel = Tasks[Task]['model'];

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
  /** Adds a regressor's prediction interval, which is to hold this share of actual values, such as 0.9. */
  interval?: number;
}

/** What the predict endpoint answers. */
export interface BaseResult<Answer> {
  model: string;
  version: number;
  predictions: Answer[];
  warnings: Warning[];
}

export interface PredictResult extends BaseResult<Prediction> {
  classes: ClassValue[];
}

export type RegressionResult = BaseResult<RegressionPrediction>;

export interface Prediction {
  prediction: ClassValue;
  /** In the order of `classes`. */
  probability: number[];
  rawPrediction: number[];
  explanation?: Explanation;
  /** The output of an IndexToString stage. */
  [column: string]: unknown;
}

export type Interval = [low: number, high: number];

export interface RegressionPrediction {
  prediction: number;
  interval?: Interval;
  /** Its `margin` is the prediction, before any link function is undone. */
  explanation?: BaseExplanation;
}

/** `intercept`, the contributions and `remainder` add up to `margin`. */
export interface BaseExplanation {
  margin: number;
  intercept: number;
  contributions: { column: string; feature: string; contribution: number }[];
  remainder: number;
}

export interface Explanation extends BaseExplanation {
  /** The class that `margin` speaks for. */
  class: ClassValue;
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

export interface TrainResult<T extends Task = 'classification'> {
  model: TypesOf<T>['model'];
  summary: TypesOf<T>['summary'];
  /** A self-contained HTML page. */
  report: string;
}

/** What `blobfit train --json` prints. */
export interface BaseSummary<OwnMetrics> {
  /** The last stage's class name. Like `Model.task`, it is always there. */
  learner?: string;
  rows: { read: number; train: number; test: number };
  objective: number;
  iterations: number;
  converged: boolean;
  /** The version that was read of each Delta, Iceberg or Hudi table or streaming sink. */
  tables?: { format: string; path: string; version: number | string; role: 'train' | 'test' }[];
  /** The kinds of model that were compared: each one's loss on held-out rows, and its weight in the model. */
  candidates?: { name: string; loss: number; weight: number }[];
  metrics: { train: OwnMetrics; test?: OwnMetrics };
  warnings: Warning[];
  /** Choices that the run made, such as its task. They say nothing against the model. */
  notices?: Warning[];
}

export interface Summary extends BaseSummary<Metrics> {
  task?: 'classification';
  classes: ClassValue[];
}

export interface RegressionSummary extends BaseSummary<RegressionMetrics> {
  task: 'regression';
  learner: string;
  /** Of a linear model without a penalty. The intercept is the last, as `(Intercept)`. */
  coefficients?: Coefficient[];
}

export interface Coefficient {
  feature: string;
  coefficient: number;
  standardError: number;
  tValue: number;
  pValue: number;
}

export interface RegressionMetrics {
  rows: number;
  rmse: number;
  mae: number;
  /** Null where all the rows have the same label. */
  r2: number | null;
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

export interface ImportResult<T extends Task = 'classification'> {
  model: TypesOf<T>['model'];
  /** What the import had to assume. */
  warnings: Warning[];
}
