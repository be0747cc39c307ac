// Tuning a linear model: each fit along a path of falling penalties starts from the one before.

import type { Examples } from '../examples.ts';
import { plusScaled } from '../linalg/vectors.ts';
import { sumShards } from '../losses/loss.ts';
import type { Path } from '../trainer.ts';
import type { Candidate, Fit, TuneOptions } from '../training.ts';
import { combinations } from '../tuning/grid.ts';
import { statsOfShards } from './feature-stats.ts';
import { firstGuess } from './in-memory.ts';
import type { LinearModel } from './linear-model.ts';
import { checkedProblem, faultIn, solverOf, weighted } from './linear-model.ts';
import { chooseMethod } from './method.ts';
import type { LinearParams, Problem } from './problem.ts';
import { lossFor, penalties } from './problem.ts';
import type { Iterate } from './solver.ts';
import { localizer } from './space.ts';

const AUTO_PENALTIES = 11;
const LARGEST_AUTO_PENALTY = 10;
/** Ranking candidates takes less precision than a final model, and least where they lie far apart. */
const TOLERANCE = { given: { factor: 100, loosest: 1e-4 }, auto: { factor: 1000, loosest: 1e-3 } };

/** Every candidate, in paths that differ only in regParam. Each runs from the strongest penalty to the weakest. */
export function penaltyPaths(
  model: LinearModel,
  fit: Fit<LinearParams>,
  grid: TuneOptions['grid'],
): Candidate['params'][][] {
  const { regParam = [fit.params.regParam], ...others } =
    grid === 'auto' ? { regParam: autoPenalties(fit, model.penaltyUnit?.(fit)) } : grid;
  const descending = [...new Set(regParam.map(Number))].sort((a, b) => b - a);
  const paths = combinations(others).map((combination) =>
    descending.map((penalty) => ({ regParam: penalty, ...combination })),
  );
  return tunesStopping(grid) ? paths.flat().map((candidate) => [candidate]) : paths;
}

/** Such candidates must start and stop as a final fit does, or their scores would say nothing of it. */
const tunesStopping = (grid: TuneOptions['grid']) => grid !== 'auto' && ('maxIter' in grid || 'tol' in grid);

/**
 * Five decades in steps of 1, 3, 10. The best penalty falls as 1 ÷ rows, and lies within scikit-learn's C of
 * 0.001 to 100 unless many features are standardized: that magnifies the rare ones, which then need more.
 */
function autoPenalties({ examples, params }: Fit<LinearParams>, unit = 1): number[] {
  const pressure = Math.max(1000, params.standardization ? 30 * examples.numFeatures : 0);
  const top = Math.round(2 * Math.log10(unit * Math.min(LARGEST_AUTO_PENALTY, pressure / examples.rows)));
  return Array.from({ length: AUTO_PENALTIES }, (_, i) =>
    Number(`${(top - i) % 2 === 0 ? 1 : 3}e${Math.floor((top - i) / 2)}`),
  );
}

/** A search, and the optimum under the penalty before its own. */
interface Leg {
  search: Iterate;
  before?: Float64Array;
}

export function alongPath(
  model: LinearModel,
  fit: Fit<LinearParams>,
  candidates: LinearParams[],
  unweighted: Examples[],
  isSubsample: boolean,
  grid: TuneOptions['grid'],
): Path<Leg, unknown> | undefined {
  const fits = candidates.map((params) => ({
    ...fit,
    params: { ...params, tol: toleranceOf(params, grid) },
  }));
  const rows = unweighted.map((shard) => weighted(model, shard, fits[0]));
  const stats = statsOfShards(rows, fit.examples);
  if (faultIn(model, stats)) return undefined;
  const first = checkedProblem(model, fits[0], stats, 'inMemory');
  const shards = rows.map(localizer(first.space));
  const solver = solverOf(model);
  const mode = tunesStopping(grid) ? 'inMemory' : 'path';

  let latest: { candidate: number; problem: Problem } | undefined;
  function problemFor(candidate: number): Problem {
    if (latest?.candidate === candidate) return latest.problem;
    const params = candidates[candidate];
    const problem = { ...first, method: chooseMethod(first, params, mode), ...penalties(first, params) };
    latest = { candidate, problem };
    return problem;
  }

  function guessFor(candidate: number, previous?: Leg): Float64Array | undefined {
    if (!previous) return isSubsample ? undefined : firstGuess(first, shards, fit.examples);
    const { search, before } = previous;
    // With an L1 penalty, a straight line would carry coefficients past 0. Without any, it has no logarithm to go by.
    if (!before || problemFor(candidate).l1 || candidates[candidate].regParam === 0) return search.point;
    return extrapolated(before, search.point, candidates.slice(candidate - 2, candidate + 1));
  }

  return {
    start: (candidate, previous) => ({
      search: solver.start(problemFor(candidate), () => guessFor(candidate, previous), previous?.search),
      before: previous?.search.point,
    }),
    move({ search, before }, candidate) {
      const problem = problemFor(candidate);
      const query = solver.queryOf(problem, search);
      const sums = sumShards(lossFor(problem.objective, query), shards, query);
      return { search: solver.advance(problem, search, sums, { shards }), before };
    },
    result: ({ search }, candidate) =>
      search.done ? model.modelAt(problemFor(candidate), search, fits[candidate]).state : undefined,
  };
}

function toleranceOf({ tol }: LinearParams, grid: TuneOptions['grid']): number {
  if (tunesStopping(grid)) return tol;
  const { factor, loosest } = TOLERANCE[grid === 'auto' ? 'auto' : 'given'];
  return Math.max(tol, Math.min(tol * factor, loosest));
}

/** Carries on the line through two optima, by the logarithm of the three penalties, and no further than it came. */
function extrapolated(older: Float64Array, newer: Float64Array, candidates: LinearParams[]): Float64Array {
  const [first, second, third] = candidates.map(({ regParam }) => Math.log(regParam));
  const share = Math.min(1, (third - second) / (second - first));
  return plusScaled(newer, share, plusScaled(newer, -1, older));
}
