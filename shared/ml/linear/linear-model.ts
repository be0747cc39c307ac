import type { StepContext } from '../../engine/flow/context.ts';
import { UserError } from '../../errors.ts';
import type { Examples } from '../examples.ts';
import type { Fit, Fitted } from '../training.ts';
import type { FeatureStats } from './feature-stats.ts';
import type { LinearParams, Objective, Problem } from './problem.ts';
import { problemOf } from './problem.ts';
import { lineSearch } from './search.ts';
import type { Iterate, Solver } from './solver.ts';

/** What sets one linear learner apart from another. `linearTrainer` makes a trainer of it. */
export interface LinearModel<
  Params extends LinearParams = LinearParams,
  State = unknown,
  Details = unknown,
  Target = unknown,
> {
  objective(fit: Pick<Fit<Params, Target>, 'examples' | 'params'>): Objective;
  /** By default `lineSearch`. */
  solver?: Solver;
  /** Where rows weigh otherwise than their own weights say. */
  weigh?(examples: Examples, fit: Fit<Params, Target>): Examples;
  /** Why rows with these totals can't be fitted, if they can't. */
  fault?(stats: FeatureStats): UserError | undefined;
  /** From the solver's last state. */
  modelAt(
    problem: Problem,
    end: Iterate,
    fit: Fit<Params, Target>,
  ): Pick<Fitted<State, Details>, 'state' | 'details'>;
  /** The regParam that weighs as much as 1 does against a loss of the order of 1. By default 1. */
  penaltyUnit?(fit: Fit<Params, Target>): number;
  /** What Spark would report for an objective of 1. By default 1. */
  objectiveUnit?(problem: Problem, fit: Fit<Params, Target>): number;
}

export const solverOf = (model: LinearModel): Solver => model.solver ?? lineSearch;

export function weighted(model: LinearModel, shard: Examples, fit: Fit<LinearParams>): Examples {
  return model.weigh?.(shard, fit) ?? shard;
}

export function faultIn(model: LinearModel, stats: FeatureStats): UserError | undefined {
  const fault = model.fault?.(stats);
  if (fault || (stats.squaredWeights > 0 && Number.isFinite(stats.squaredWeights))) return fault;
  if (stats.rows === 0)
    return new UserError(
      'bad-weights',
      'No training row has a weight above 0. Check the values of weightCol.',
    );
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

export function fittedBy(model: LinearModel, problem: Problem, end: Iterate, fit: Fit<LinearParams>): Fitted {
  const unit = model.objectiveUnit?.(problem, fit) ?? 1;
  const objectiveHistory = end.history.map((objective) => unit * objective);
  return {
    ...model.modelAt(problem, end, fit),
    objective: objectiveHistory[objectiveHistory.length - 1],
    iterations: objectiveHistory.length - 1,
    converged: solverOf(model).hasConverged(problem, end),
    objectiveHistory,
  };
}

export function reportProgress(problem: Problem, { history }: Iterate, context: StepContext): Promise<void> {
  return context.progress({
    unit: 'iterations',
    done: Math.max(0, history.length - 1),
    total: problem.maxIter,
  });
}
