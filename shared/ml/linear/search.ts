// Newton's method, Newton-CG and L-BFGS, with a backtracking line search.

import type { Examples } from '../examples.ts';
import { dot, largestMagnitude, plusScaled } from '../linalg/vectors.ts';
import { sumShards } from '../losses/loss.ts';
import type { Query, Sums } from '../losses/sums.ts';
import { isMaterial, isStalled, objectiveNoise, remainingGap, toleratedGap } from './convergence.ts';
import { keepToOrthant, lbfgsDirection, type Pair, remember } from './lbfgs.ts';
import { newtonDirection, standardHessian } from './newton.ts';
import { type BlockState, newtonCgDirection } from './newton-cg.ts';
import {
  linearChange,
  nullPoint,
  type Position,
  type Problem,
  positionAt,
  steepestGradient,
} from './problem.ts';
import type { Aids, Iterate, Solver } from './solver.ts';
import { toDataScale } from './space.ts';

const SUFFICIENT_DECREASE = 1e-4;
const SHORTEST_STEP = 1e-12;
/** A last Newton step below this length is as good as its quadratic model, and needs no pass to check it. */
const TRUSTED_STEP = 1e-3;
/** From this many rows a Hessian is kept while the gap is small and shrinks fast. */
const REUSE = { rows: 100_000, shrinkage: 1e-2 };
/** In tolerated gaps: the most that Newton-CG's last step may be predicted to gain, and be off by. */
const LAST_STEP_GAP = 100;
const LAST_STEP_SURPRISE = 5;

export interface Search extends Iterate {
  /** How far above the optimum the latest iterate is predicted to lie. */
  gap: number;
  /** Where `point` comes from: from + length × direction. Absent at the start. */
  line?: { from: Position; direction: Float64Array; length: number };
  /** Newton: the Hessian to use again, if any. Once done, the last that was summed. */
  hessian?: Float64Array;
  pairs: Pair[];
  /** Newton-CG's preconditioner, which also serves the next penalty. */
  blocks?: BlockState;
}

export const lineSearch: Solver<Search> = {
  start: (problem, guess, earlier) => ({
    ...startSearch(problem, guess()),
    blocks: earlier?.blocks,
    hessian: problem.method === 'newton' && problem.objective.isQuadratic ? earlier?.hessian : undefined,
  }),
  queryOf,
  advance,
  hasConverged: (problem, { history, gap }) =>
    !isMaterial(remainingGap(problem, history, gap), history[history.length - 1]),
};

/** Reaching a `guess` counts as the first iteration. One that is worse than no model is dropped. */
function startSearch(problem: Problem, guess?: Float64Array): Search {
  const { point, objective } = nullPoint(problem);
  const start = { done: false, gap: Infinity, pairs: [] };
  return guess && problem.maxIter > 0
    ? { ...start, point: guess, history: [objective] }
    : { ...start, point, history: [] };
}

function queryOf({ space, method }: Problem, { point, hessian }: Search): Query {
  const coefficients = toDataScale(space, point);
  return { coefficients, margins: space.margins, hessian: method === 'newton' && !hessian };
}

function advance(problem: Problem, search: Search, sums: Sums, aids: Aids): Search {
  const at = positionAt(problem, search.point, sums);
  const { line } = search;
  if (line && !isImprovement(problem, line.from, at)) return backtrack(problem, search, line, at);
  const badGuess = !line && search.history.length > 0 && !(at.objective <= search.history[0]);
  if (badGuess) return startSearch(problem);

  const history = [...search.history, at.objective];
  if (problem.method === 'newton-cg') return truncatedStep(problem, { ...search, history }, at, aids);
  const hessian = sums.halfHessian ? standardHessian(problem, sums.halfHessian) : search.hessian;
  const pairs = line && !hessian ? remember(search.pairs, line.from, at) : [];
  const direction = hessian
    ? newtonDirection(problem, at, hessian)
    : lbfgsDirection(problem, at, pairs, aids.precondition);
  const target = hessian && plusScaled(at.point, 1, direction);
  const gap = target
    ? -linearChange(problem, at.gradient, at.point, target) / 2
    : lbfgsGap(problem, at, direction);

  if (history.length > problem.maxIter || isStalled(history))
    return finished(at.point, history, gap, hessian);
  if (remainingGap(problem, history, gap) <= toleratedGap(problem, at.objective)) {
    return target && gap > 0 && largestMagnitude(direction) < TRUSTED_STEP
      ? finished(target, [...history, at.objective - gap], 0, hessian)
      : finished(at.point, history, gap, hessian);
  }
  const reuse =
    problem.objective.isQuadratic ||
    (problem.rows >= REUSE.rows && gap < REUSE.shrinkage * Math.min(at.objective, search.gap));
  const next = { ...search, history, gap, pairs, hessian: reuse ? hessian : undefined };
  return stepAlong(problem, next, { from: at, direction, length: 1 });
}

/** A direction costs Newton-CG many passes, so it ends on a step that was small and did as predicted. */
function truncatedStep(problem: Problem, search: Search, at: Position, { shards }: Aids): Search {
  if (!shards) throw new Error('Newton-CG needs the rows in memory');
  const { line, history } = search;
  const tolerated = toleratedGap(problem, at.objective);
  if (line?.length === 1 && search.gap <= LAST_STEP_GAP * tolerated) {
    const surprise = Math.abs(line.from.objective - search.gap - at.objective);
    if (surprise <= LAST_STEP_SURPRISE * tolerated)
      return { ...finished(at.point, history, 0), blocks: search.blocks };
  }
  const { direction, blocks } = newtonCgDirection(problem, at, shards, search.blocks);
  const gap = -dot(at.gradient, direction) / 2;
  if (history.length > problem.maxIter || isStalled(history) || gap <= tolerated)
    return { ...finished(at.point, history, gap), blocks };
  return stepAlong(problem, { ...search, gap, blocks }, { from: at, direction, length: 1 });
}

/** Runs a search to its end over localized shards. */
export function solve(problem: Problem, shards: readonly Examples[], guess?: Float64Array): Search {
  let search = startSearch(problem, guess);
  while (!search.done)
    search = advance(problem, search, sumShards(problem.objective.loss, shards, queryOf(problem, search)), {
      shards,
    });
  return search;
}

type Line = NonNullable<Search['line']>;

function finished(point: Float64Array, history: number[], gap: number, hessian?: Float64Array): Search {
  return { point, done: true, history, gap, hessian, pairs: [] };
}

function lbfgsGap(problem: Problem, at: Position, direction: Float64Array): number {
  return -dot(steepestGradient(problem, at), direction) / 2;
}

function stepAlong(problem: Problem, search: Search, line: Line): Search {
  const point = plusScaled(line.from.point, line.length, line.direction);
  if (problem.l1 && problem.method === 'l-bfgs') keepToOrthant(line.from.point, point, problem.l1);
  return { ...search, point, line };
}

function isImprovement(problem: Problem, from: Position, to: Position): boolean {
  const promised = linearChange(problem, from.gradient, from.point, to.point);
  if (!(promised < 0)) return false;
  const change = to.objective - from.objective;
  // Where rounding hides the change in the objective, the mean of the two slopes still shows it.
  const measured =
    Math.abs(change) <= objectiveNoise(from.objective)
      ? (promised + linearChange(problem, to.gradient, from.point, to.point)) / 2
      : change;
  return measured <= SUFFICIENT_DECREASE * promised;
}

/** Shortens the step to the minimum of a parabola through what is known, within safe bounds. */
function backtrack(problem: Problem, search: Search, line: Line, rejected: Position): Search {
  const { from } = line;
  if (line.length < SHORTEST_STEP) return finished(from.point, search.history, search.gap);
  const promised = linearChange(problem, from.gradient, from.point, rejected.point);
  const best = -promised / (2 * (rejected.objective - from.objective - promised));
  const length = line.length * (best > 0.1 ? Math.min(best, 0.5) : 0.1);
  return stepAlong(problem, { ...search, hessian: undefined }, { ...line, length });
}
