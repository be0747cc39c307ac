export type PrepareStep =
  | { kind: 'filter'; expression: string }
  | { kind: 'derive'; name: string; expression: string }
  | ({ kind: 'sample' } & SampleOptions);

export interface SampleOptions {
  fraction: number;
  withReplacement: boolean;
  seed: number;
}

export interface SplitOptions {
  /** The share of the rows to train on. */
  train: number;
  seed: number;
}
