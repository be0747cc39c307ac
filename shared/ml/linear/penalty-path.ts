// Tuning a linear model: each fit along a path of falling penalties starts from the one before.

import type { Examples } from '../examples.ts';
import { sumShards } from '../losses/loss.ts';
import type { Path } from '../trainer.ts';
import type { Candidate, Fit, TuneOptions } from '../training.ts';
import { combinations } from '../tuning/grid.ts';
import { statsOfShards } from './feature-stats.ts';
import { firstGuess } from './in-memory.ts';
import type { LinearModel } from './linear-model.ts';
import { checkedProblem, faultIn, weighted } from './linear-model.ts';
import type { LinearParams } from './problem.ts';
import { penalties } from './problem.ts';
import type { Search } from './search.ts';
import { advance, queryOf, startSearch } from './search.ts';
import { localizer } from './space.ts';

const AUTO_PENALTIES = 11;
const LARGEST_AUTO_PENALTY = 10;
/** Ranking candidates takes less precision than a final model. */
const TOLERANCE = { factor: 100, loosest: 1e-4 };

/** Every candidate, in paths that differ only in regParam. Each runs from the strongest penalty to the weakest. */
export function penaltyPaths(fit: Fit<LinearParams>, grid: TuneOptions['grid']): Candidate['params'][][] {
  const { regParam = [fit.params.regParam], ...others } =
    grid === 'auto' ? { regParam: autoPenalties(fit) } : grid;
  const descending = [...new Set(regParam.map(Number))].sort((a, b) => b - a);
  return combinations(others).map((combination) =>
    descending.map((penalty) => ({ regParam: penalty, ...combination })),
  );
}

/**
 * Five decades in steps of 1, 3, 10. The best penalty falls as 1 ÷ rows, and lies within scikit-learn's C of
 * 0.001 to 100 unless many features are standardized: that magnifies the rare ones, which then need more.
 */
function autoPenalties({ examples, params }: Fit<LinearParams>): number[] {
  const pressure = Math.max(1000, params.standardization ? 30 * examples.numFeatures : 0);
  const top = Math.round(2 * Math.log10(Math.min(LARGEST_AUTO_PENALTY, pressure / examples.rows)));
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
): Path<Search, unknown> | undefined {
  const fits = candidates.map((params) => {
    const tol = Math.max(params.tol, Math.min(params.tol * TOLERANCE.factor, TOLERANCE.loosest));
    return { ...fit, params: { ...params, tol } };
  });
  const rows = unweighted.map((shard) => weighted(model, shard, fits[0]));
  const stats = statsOfShards(rows, fit.examples);
  if (faultIn(model, stats)) return undefined;
  const first = checkedProblem(model, fits[0], stats, 'inMemory');
  const shards = rows.map(localizer(first.space));
  const problemFor = (candidate: number) => ({ ...first, ...penalties(first.space, candidates[candidate]) });
  return {
    start: (_, previous) =>
      startSearch(
        first,
        previous?.point ?? (isSubsample ? undefined : firstGuess(first, shards, fit.examples)),
      ),
    move(search, candidate) {
      const problem = problemFor(candidate);
      return advance(problem, search, sumShards(problem.loss, shards, queryOf(problem, search)));
    },
    result: ({ done, point }, candidate) =>
      done ? model.modelAt(first, point, fits[candidate]).state : undefined,
  };
}
