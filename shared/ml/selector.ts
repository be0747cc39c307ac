// How a learner that is made of others is fitted. Its base learner is tuned and trained first, as if it were alone.
// Its candidates are then cross-validated, and it makes one model of those that are worth keeping.

import type { Sizing } from '../engine/flow/context.ts';
import type { Resumable } from '../engine/flow/resumable.ts';
import type { ExampleSet, Examples } from './examples.ts';
import type { Fit, Fitted, Selection, Training, TuneOptions } from './training.ts';
import type { Criterion } from './tuning/cross-validation.ts';

/** The features that the base learner reads, which are the first, and those that the others read, which are the last. */
export interface MemberSets {
  base: ExampleSet;
  others: ExampleSet;
}

export interface SelectionFit<Params = object, Target = unknown> extends Fit<Params, Target> {
  sets: MemberSets;
  base: Training;
  /** Of these, only the folds and the task's keys count. */
  tune: TuneOptions;
  /** By the task's loss. */
  criterion: Criterion;
}

/** Plain data, to which a selector adds its own. */
export interface SelectionPlan {
  /** The size of the sample that takes the place of the training rows. */
  sampleRows?: number;
  /** How many trials each wave has. They are numbered through, and each may use the results of earlier waves. */
  waves: number[];
}

export interface Trials<Plan, Result> {
  plan: Plan;
  /** The training rows or their sample. */
  rows(): Promise<Examples>;
  resultOf(trial: number): Promise<Result>;
}

/** Plain data. */
export interface Choice<Kept = unknown> {
  selection: Selection;
  /** What `combine` needs. Without it, the base learner is the model. */
  kept?: Kept;
  /** A learner that must yet be trained on the others' features of all rows. */
  refit?: { type: string; params: object };
  /** The parameters that were chosen from the out-of-fold scores of what is kept. */
  outOfFold?: Record<string, unknown>;
}

export interface Selector<
  Params = object,
  State = unknown,
  Details = unknown,
  Target = unknown,
  Plan extends SelectionPlan = SelectionPlan,
  Result = unknown,
  Kept = unknown,
> {
  plan(fit: SelectionFit<Params, Target>, sizing: Sizing): Plan;
  trial(
    fit: SelectionFit<Params, Target>,
    trial: number,
    trials: Trials<Plan, Result>,
  ): Promise<Resumable<unknown, Result>>;
  choose(fit: SelectionFit<Params, Target>, trials: Trials<Plan, Result>): Promise<Choice<Kept>>;
  combine(
    fit: SelectionFit<Params, Target>,
    kept: Kept,
    refitted?: Training,
  ): Promise<Fitted<State, Details>>;
}
