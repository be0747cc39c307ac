import type { Ref } from '../../engine/flow/work-store.ts';
import type { Examples } from '../examples.ts';
import { sampleFractions } from '../sample.ts';
import type { Trainer } from '../trainer.ts';
import type { Fit, TuneOptions } from '../training.ts';

/** Everything that cross-validation needs, with the learner's and the task's parts in it. */
export interface CrossValidation {
  fit: Fit;
  tune: TuneOptions;
  /** Takes the place of the training rows, with about this many. */
  subsample?: Subsample;
  trainer: Trainer;
  /** The learner's scores for some rows. */
  score(state: unknown, rows: Examples): unknown;
  criterion: Criterion;
}

export interface Subsample {
  examples: Ref<Examples>;
  rows: number;
}

/** How a task ranks candidates. `rowsPerRow` says, by stratum, how many training rows one held-out row stands for. */
export interface Criterion<Scores = unknown, Kept = unknown> {
  metric: string;
  higherIsBetter: boolean;
  /** NaN where these rows can't tell. */
  measure(scores: Scores, rows: Examples, rowsPerRow: readonly number[]): number;
  /** For parameters that need no fit, and are chosen from the best candidate's out-of-fold scores. */
  outOfFold?: {
    keep(scores: Scores, rows: Examples): Kept;
    choose(kept: Kept[], rowsPerRow: readonly number[]): Record<string, unknown>;
  };
}

/** One of the trainer's paths, fitted without one fold. */
export interface Trial {
  path: number;
  fold: number;
}

export function isBetter(
  { higherIsBetter }: Pick<Criterion, 'higherIsBetter'>,
  score: number,
  than: number,
): boolean {
  return higherIsBetter ? score > than : score < than;
}

export function rowsPerRow({ fit, subsample }: CrossValidation): number[] {
  return sampleFractions(fit.examples.strata, subsample?.rows ?? Infinity).map((fraction) => 1 / fraction);
}
