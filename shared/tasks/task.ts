// A task is what is predicted. This is the part of it that scoring needs; the rest loads when it is used.

import type * as z from 'zod';
import type { SparkStage } from '../data/formats/spark-ml/write-folder.ts';
import type { LabelValue } from '../data/prepare/labels.ts';
import type { ScalarColumn } from '../data/table/column.ts';
import type { FeatureRows } from '../ml/examples.ts';
import type { ParamKit } from '../stages/param-kit.ts';
import type { FittedStage } from '../stages/stage.ts';
import type { Metric } from './metric.ts';
import type { Columns, Scores, Target } from './prediction.ts';
import type { TaskReport } from './task-report.ts';
import type { TaskTraining } from './task-training.ts';

export interface Task<Own extends Target = Target, OwnScores extends Scores = Scores> {
  metrics: Record<string, Metric>;
  /** Those that tuning can aim at besides, and that no evaluation holds. */
  tuningMetrics: Record<string, Metric>;
  /** The metric that tuning aims at by default, and that tells two fits apart. */
  loss: string;
  /** Its own keys in a pipeline: at the top level, under `tune` and under `promote`. All are optional. */
  keys(kit: ParamKit): Record<'pipeline' | 'tune' | 'promote', Record<string, z.ZodType>>;
  /** The keys of an answer. A learner names the column of each by the parameter `<key>Col`. */
  outputColumns: readonly string[];
  /** Its prediction is an index into `labelNames`, which an IndexToString after the learner can name. */
  predictsIndices?: boolean;
  responseKeys(kit: ParamKit): ResponseKeys;

  isWhole(target: Own): boolean;
  /** The text of each index where labels are indices, and otherwise none. */
  labelNames(target: Own): string[];
  scoresPerRow(target: Own): number;
  /** The keys by which a summary and the model's route say what is predicted. */
  describe(target: Own): object;
  /** What `describe` gave, for a terminal. */
  inWords(described: object): string;
  outputs(target: Own, columns: Columns, afterStages: FittedStage[]): Outputs<OwnScores>;

  training(): Promise<TaskTraining<Own, OwnScores>>;
  report(): Promise<TaskReport<Own>>;
  interop(): Promise<TaskInterop<Own>>;
}

/** The schemas of the keys that a task puts into responses: those of `describe`, of `Outputs` and of its metrics. */
export type ResponseKeys = Record<
  'described' | 'head' | 'answer' | 'explained' | 'metrics',
  Record<string, z.ZodType>
>;

export interface Answer {
  prediction: LabelValue;
  [key: string]: unknown;
}

/** How one model's scores become answers, and columns of a scored file. */
export interface Outputs<OwnScores extends Scores = Scores> {
  /** What a response says once, before its answers. */
  head: object;
  answer(scores: OwnScores, row: number): Answer;
  /** Undoes `answer`. */
  scoresOf(answers: readonly Answer[]): OwnScores;
  /** Which of a row's scores to explain, and what the explanation says of that. */
  explained(scores: OwnScores, row: number): { index: number; head: object };
  /** Of the columns that a scored file gets. */
  names: string[];
  columns(scores: OwnScores): ScalarColumn[];
  /** One row of those columns, as JSON. */
  values(scores: OwnScores, row: number): unknown[];
  /** Where the task has prediction intervals. */
  intervals?: {
    /** Of the columns that they add after the others. */
    names: string[];
    /** Throws a UserError where this model has none at this level. */
    check(level: number): void;
    /** Gives scores whose answers and columns have them. */
    add(scores: OwnScores, features: FeatureRows, level: number): OwnScores;
  };
}

export interface TaskInterop<Own extends Target = Target> {
  /** For a model of Spark's. `labels` are those of a StringIndexer that made its label column. */
  importTarget(scoresPerRow: number, labels: string[] | undefined): Own;
  /** The stages that follow the learner in an export. `claim` gives a free name for a column. */
  sparkStages(
    target: Own,
    columns: Columns,
    afterStages: FittedStage[],
    claim: (name: string) => string,
  ): SparkStage[];
}
