// Tuning a linear model: each fit along a path of falling penalties starts from the one before.

import type { Examples } from '../examples.ts';
import { sumShards } from '../losses/loss.ts';
import type { Path } from '../trainer.ts';
import type { Candidate, Fit, TuneOptions } from '../training.ts';
import { combinations } from '../tuning/grid.ts';
import { statsOfShards } from './feature-stats.ts';
import { firstGuess } from './in-memory.ts';
import type { LinearModel } from './linear-model.ts';
import { checkedProblem, faultIn, solverOf, weighted } from './linear-model.ts';
import type { LinearParams } from './problem.ts';
import { lossFor, penalties } from './problem.ts';
import type { Iterate } from './solver.ts';
import { localizer } from './space.ts';

const AUTO_PENALTIES = 11;
const LARGEST_AUTO_PENALTY = 10;
/** Ranking candidates takes less precision than a final model. */
const TOLERANCE = { factor: 100, loosest: 1e-4 };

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

export function alongPath(
  model: LinearModel,
  fit: Fit<LinearParams>,
  candidates: LinearParams[],
  unweighted: Examples[],
  isSubsample: boolean,
  grid: TuneOptions['grid'],
): Path<Iterate, unknown> | undefined {
  const fits = candidates.map((params) => {
    const tol = Math.max(params.tol, Math.min(params.tol * TOLERANCE.factor, TOLERANCE.loosest));
    return { ...fit, params: tunesStopping(grid) ? params : { ...params, tol } };
  });
  const rows = unweighted.map((shard) => weighted(model, shard, fits[0]));
  const stats = statsOfShards(rows, fit.examples);
  if (faultIn(model, stats)) return undefined;
  const first = checkedProblem(model, fits[0], stats, 'inMemory');
  const shards = rows.map(localizer(first.space));
  const solver = solverOf(model);
  const problemFor = (candidate: number) => ({ ...first, ...penalties(first, candidates[candidate]) });
  return {
    start: (candidate, previous) =>
      solver.start(
        problemFor(candidate),
        () => previous?.point ?? (isSubsample ? undefined : firstGuess(first, shards, fit.examples)),
      ),
    move(search, candidate) {
      const problem = problemFor(candidate);
      const query = solver.queryOf(problem, search);
      return solver.advance(problem, search, sumShards(lossFor(problem.objective, query), shards, query));
    },
    result: (end, candidate) =>
      end.done ? model.modelAt(problemFor(candidate), end, fits[candidate]).state : undefined,
  };
}
