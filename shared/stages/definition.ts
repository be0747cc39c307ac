// What a stage's file provides.
import type * as z from 'zod';
import type { Column, Field } from '../data/table/column.ts';
import type { ColumnInfo, Traits } from './column-info.ts';
import type { ParamKit } from './param-kit.ts';
import type { StagePass } from './stage-pass.ts';

export interface Stage<Params, State = undefined> {
  params(kit: ParamKit): z.ZodType<Params>;
  /** One for each column written. Without a state they must still check their inputs' types. */
  links(params: Params, state?: State): Link[];
  /** May write to a column that exists. */
  overwrites?: boolean;
  /** The columns left after the stage, where it doesn't just add to them; null stands for all earlier ones. */
  selection?(params: Params): (string | null)[];
  /** The part of the state that follows from the columns in view, without data. `excluded` holds name keys. */
  resolve?(params: Params, fields: Field[], excluded: ReadonlySet<string>): State;
  /** The estimator's inputs, where it needs fewer than the links read. */
  learnsFrom?(state: State): string[];
  estimator?(params: Params, inputs: ColumnInfo[], resolved?: State): Estimator<State>;
}

export type ParamsOf<Schema extends (kit: ParamKit) => z.ZodType> = z.output<ReturnType<Schema>>;

export interface Link {
  reads: string[];
  /** Absent from a link that only filters. */
  writes?: string;
  dropsRows?: boolean;
  compile(inputs: ColumnInfo[]): Operation;
}

export interface Operation {
  output?: Traits;
  /** Columns to take in place of those that the link reads, to skip an intermediate one. */
  inputs?: ColumnInfo[];
  apply(columns: Column[], run: StagePass): Column | undefined;
}

export type Estimator<State> = { state: State } | Learner<State>;

/** `progress` is what the last `finish` gave, for a learner that needs more than one pass. */
export interface Learner<State, Summary = unknown, Progress = unknown> {
  summarize(columns: Column[], run: StagePass, progress?: Progress): Summary;
  /** Must not write to the parts. */
  merge(parts: Summary[]): Summary;
  finish(summary: Summary, progress?: Progress): { state: State } | { progress: Progress };
}

/** Infers `Params` from the schema. */
export function defineStage<Params, State = undefined>(stage: Stage<Params, State>): Stage<Params, State> {
  return stage;
}

/** Merges summaries that are lists with an item for each input column. */
export function mergeByColumn<Item>(parts: Item[][], merge: (items: Item[], at: number) => Item): Item[] {
  return parts[0].map((_, at) =>
    merge(
      parts.map((part) => part[at]),
      at,
    ),
  );
}
