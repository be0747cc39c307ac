import type { Examples } from '../examples.ts';
import type { Query, Sums } from '../losses/sums.ts';
import type { Preconditioner } from './lbfgs.ts';
import type { Problem } from './problem.ts';

/** What every solver's state has. It is plain data, and is never changed in place. */
export interface Iterate {
  /** The point to evaluate next or, once done, the answer. */
  point: Float64Array;
  done: boolean;
  /** The objective at the start and after each iteration. */
  history: number[];
}

export interface Aids {
  /** In memory: all the rows, localized. */
  shards?: readonly Examples[];
  /** In rounds: for L-BFGS. */
  precondition?: Preconditioner;
}

/** A state machine: `queryOf` says which sums it needs and `advance` takes them, whether from memory or from rounds. */
export interface Solver<State extends Iterate = Iterate> {
  /** `guess` works out a better point to start from, if there is one. `earlier` ended on the same rows. */
  start(problem: Problem, guess: () => Float64Array | undefined, earlier?: State): State;
  queryOf(problem: Problem, state: State): Query;
  advance(problem: Problem, state: State, sums: Sums, aids: Aids): State;
  /** False only where stopping early left the objective materially above its optimum. */
  hasConverged(problem: Problem, state: State): boolean;
}
