import type { StepContext } from '../../engine/flow/context.ts';
import { UserError } from '../../errors.ts';
import type { Examples } from '../examples.ts';
import type { Fit, Fitted } from '../training.ts';
import { isMaterial, remainingGap } from './convergence.ts';
import type { FeatureStats } from './feature-stats.ts';
import type { LinearParams, Objective, Problem } from './problem.ts';
import { problemOf } from './problem.ts';
import type { Search } from './search.ts';

/** What sets one linear learner apart from another. `linearTrainer` makes a trainer of it. */
export interface LinearModel<
  Params extends LinearParams = LinearParams,
  State = unknown,
  Details = unknown,
  Target = unknown,
> {
  objective(fit: Pick<Fit<Params, Target>, 'examples' | 'params'>): Objective;
  /** Where rows weigh otherwise than their own weights say. */
  weigh?(examples: Examples, fit: Fit<Params, Target>): Examples;
  /** Why rows with these totals can't be fitted, if they can't. */
  fault?(stats: FeatureStats): UserError | undefined;
  /** From a point of the solver's space. */
  modelAt(
    problem: Problem,
    point: Float64Array,
    fit: Fit<Params, Target>,
  ): Pick<Fitted<State, Details>, 'state' | 'details'>;
}

export function weighted(model: LinearModel, shard: Examples, fit: Fit<LinearParams>): Examples {
  return model.weigh?.(shard, fit) ?? shard;
}

export function faultIn(model: LinearModel, stats: FeatureStats): UserError | undefined {
  const fault = model.fault?.(stats);
  if (fault || (stats.squaredWeights > 0 && Number.isFinite(stats.squaredWeights))) return fault;
  return new UserError('bad-weights', 'The weights are too large or too small to square. Rescale weightCol.');
}

export function checkedProblem(
  model: LinearModel,
  fit: Fit<LinearParams>,
  stats: FeatureStats,
  mode: 'inMemory' | 'sharded',
): Problem {
  const fault = faultIn(model, stats);
  if (fault) throw fault;
  return problemOf(stats, fit.examples.numFeatures, fit.params, model.objective(fit), mode);
}

export function fittedBy(
  model: LinearModel,
  problem: Problem,
  search: Search,
  fit: Fit<LinearParams>,
): Fitted {
  const { history } = search;
  const objective = history[history.length - 1];
  return {
    ...model.modelAt(problem, search.point, fit),
    objective,
    iterations: history.length - 1,
    converged: !isMaterial(remainingGap(problem, history, search.gap), objective),
    objectiveHistory: history,
  };
}

export function reportProgress(problem: Problem, { history }: Search, context: StepContext): Promise<void> {
  return context.progress({
    unit: 'iterations',
    done: Math.max(0, history.length - 1),
    total: problem.maxIter,
  });
}
