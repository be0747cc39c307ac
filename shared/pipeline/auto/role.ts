// What a column is taken for, and the features that follow from that.

import type { CellOptions } from '../../data/formats/cells/options.ts';
import type { Labels } from '../../data/prepare/labels.ts';
import type { Warning } from '../../errors.ts';
import type { TaskTraining } from '../../tasks/task-training.ts';

export type Encoding =
  | { as: 'flag' }
  | { as: 'category'; pooled: boolean }
  | { as: 'text'; spaced: boolean; hashed: boolean }
  | { as: 'vector'; scaling: 'centred' | 'scaled' | 'none'; hasGaps: boolean; size: number }
  | NumberEncoding;

export interface NumberEncoding {
  as: 'number';
  /** For a heavy tail: the logarithm is added, and is about linear below `unit`. */
  log?: { unit: number; signed: boolean };
  /** Added where a straight line fits badly: the inner edges of ranges, or a bin for each value. */
  bins?: number[] | 'values';
}

export type Feature = Encoding & {
  /** Follows the column's name in the feature's, as in `pickup hour`. */
  suffix?: string;
  sql: string;
};

/** A column without features is left out. */
export interface Role {
  reason: string;
  features: Feature[];
  /** The number or time that is first read from a column of text, for the features to use. */
  parsed?: { name: string; sql: string };
  warning?: Warning;
}

/** Gives a name that no column has, as near to the wanted one as it can. */
export type Namer = (wanted: string) => string;

/** What is known of a column besides its sampled values. */
export interface Context {
  name: string;
  /** The column as SQL. */
  sql: string;
  labels: Labels;
  isCurved: TaskTraining['isCurved'];
  /** Of a learner that takes plain features, which need no logarithms and no bins. */
  mostCategories?: number;
  /** The share of the training rows that the sample holds. */
  sampleRate: number;
  /** The pipeline lists it under `features`. */
  requested: boolean;
  /** What the pipeline's `source` says of types and decimal marks. */
  source: CellOptions;
  /** It is text as a file stored it, which no reader has typed by its values. */
  isStoredText: boolean;
  fresh: Namer;
}

export const leftOut = (why: string): Role => ({ reason: `left out: ${why}`, features: [] });
