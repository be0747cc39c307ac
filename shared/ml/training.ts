// What a fit is given and what it gives, for any learner. `Target` says what is predicted, and is the task's.
import type { ExampleSet } from './examples.ts';

/** One model to fit. */
export interface Fit<Params = object, Target = unknown> {
  /** Scratch values go under longer names than this. */
  key: string;
  examples: ExampleSet;
  params: Params;
  target: Target;
}

export interface Fitted<State = unknown, Details = unknown> {
  /** What the model stores. */
  state: State;
  /** What else the report and the warnings need. */
  details: Details;
  /** The mean loss plus any penalty, as Spark defines it. */
  objective: number;
  iterations: number;
  /** False only where stopping early left the objective materially above its optimum. */
  converged: boolean;
  /** The objective at the start and after each iteration that was measured. */
  objectiveHistory: number[];
}

export interface Training<Params = object, State = unknown, Details = unknown>
  extends Fitted<State, Details> {
  /** How many passes were fanned out over the shards: 0 where the features fitted in memory. */
  rounds: number;
  /** Those used, after tuning. */
  params: Params;
  tuning?: Tuning;
  /** Where the pipeline's learner has members. */
  selection?: Selection;
}

export type ParamValue = string | number | boolean | ParamValue[];
export type Grid = Record<string, ParamValue[]>;

export interface TuneOptions {
  /** Of the learner's parameters. `auto` is its own range. */
  grid: 'auto' | Grid;
  /** 1 with `trainRatio`. */
  folds: number;
  /** The share of the rows that candidates are fitted on, where one split takes the place of folds. */
  trainRatio?: number;
  /** Deals the rows into other folds. */
  seed?: number;
  /** How many combinations of the stages' parameters are tried at once. */
  parallelism?: number;
  /** By default the task's loss. */
  metric?: string;
  /** The keys of `tune` that are the task's. */
  taskOptions: Record<string, unknown>;
}

export interface Tuning {
  metric: string;
  candidates: Candidate[];
  /** An index into `candidates`. */
  best: number;
  /** How many rows were scored: fewer than the training rows where they were subsampled, or split once. */
  rows: number;
  trainRatio?: number;
  /** The parameters that were chosen from the best candidate's out-of-fold scores. */
  outOfFold?: Record<string, unknown>;
}

export interface Candidate {
  params: Record<string, ParamValue>;
  /** The mean of `foldScores`. */
  score: number;
  foldScores: number[];
}

/** The kinds of model that were compared, by their loss on rows that they were not fitted on. */
export interface Selection {
  metric: string;
  /** Empty where there was nothing to compare. */
  candidates: { name: string; loss: number; weight: number }[];
  /** Of the model that was made of them. Absent where that is the base learner. */
  loss?: number;
  /** How they were compared, and why this was chosen, in sentences. */
  note: string;
}
