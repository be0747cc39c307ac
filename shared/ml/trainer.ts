// How a learner is fitted. The training workflow drives these three ways for any learner.

import type { StepContext } from '../engine/flow/context.ts';
import type { Resumable } from '../engine/flow/resumable.ts';
import type { RoundWork } from '../engine/flow/rounds.ts';
import type { Examples } from './examples.ts';
import type { RoundPlan } from './round-plan.ts';
import type { Candidate, Fit, Fitted, TuneOptions } from './training.ts';

export interface Trainer<Params = object, State = unknown, Details = unknown, Target = unknown> {
  /** Throws a UserError for faults that show only once the label is known. */
  check?(fit: Fit<Params, Target>, tune?: TuneOptions): void;

  /** What `inMemory` holds, where that is not the examples as they are stored. */
  heldBytes?(fit: Fit<Params, Target>): number;
  /** In one step, where what it holds fits in memory. */
  inMemory(
    fit: Fit<Params, Target>,
    context: FitContext,
  ): Promise<Resumable<unknown, Fitted<State, Details>>>;
  /** The work that `inMemory` spreads over threads, by name. */
  parts?: Record<string, (input: never) => unknown>;

  /** Round by round, where they don't. Undefined leaves it to `inMemory`, which must then refuse what is too large. */
  inRounds(
    fit: Fit<Params, Target>,
    plan: RoundPlan,
    context: FitContext,
  ): RoundWork<unknown, unknown, unknown, Fitted<State, Details>> | undefined;

  /** A grid's candidates, in paths along which each fit can start from the one before. */
  paths(fit: Fit<Params, Target>, grid: TuneOptions['grid']): Candidate['params'][][];
  /** For one fold, whose rows weigh 0 in `shards`. Undefined where the others can't be fitted. */
  alongPath(
    fit: Fit<Params, Target>,
    candidates: Params[],
    shards: Examples[],
    isSubsample: boolean,
    grid: TuneOptions['grid'],
  ): Path<unknown, State> | undefined;
  /** Weighs held-out rows as training weighs its own. */
  weigh?(examples: Examples, fit: Fit<Params, Target>): Examples;
}

export interface FitContext extends StepContext {
  /** Runs one of the trainer's `parts` on each input, side by side where the driver has threads. */
  spread(part: string, inputs: readonly unknown[]): Promise<unknown[]>;
}

/** Fits candidates one after another, in moves small enough to checkpoint between. `Search` is plain data. */
export interface Path<Search, State> {
  /** `previous` is the search that ended at the candidate before. */
  start(candidate: number, previous?: Search): Search;
  move(search: Search, candidate: number): Search;
  /** Undefined while there is more to do. */
  result(search: Search, candidate: number): State | undefined;
  /** As a Resumable's. */
  close?(): void;
}
