// Iteratively reweighted least squares, with Spark's start and Spark's penalty: each step is a ridge regression whose
// working weights are normalized, so the penalty grows with their mean. A step that does harm is halved, as in R.

import { UserError } from '../../errors.ts';
import { solveCholesky } from '../../ml/linalg/cholesky.ts';
import { dot, largestMagnitude, plusScaled } from '../../ml/linalg/vectors.ts';
import { totalWeight, varianceBias } from '../../ml/linear/feature-stats.ts';
import { standardHessian } from '../../ml/linear/newton.ts';
import type { Problem } from '../../ml/linear/problem.ts';
import { nullPoint, positionAt } from '../../ml/linear/problem.ts';
import type { Iterate, Solver } from '../../ml/linear/solver.ts';
import { toDataScale } from '../../ml/linear/space.ts';
import type { Sums } from '../../ml/losses/sums.ts';
import type { GlmObjective } from './objective.ts';

/** Collinear features make the information singular. A trace of damping picks the shortest step. */
const LEAST_DAMPING = 1e-11;
const MOST_HALVINGS = 30;
/** Relative to the objective. */
const ROUNDING = 1e-11;
const FINEST_GAP = 1e-22;
const MATERIAL_GAP = 1e-3;
/** Relative to the largest coefficient. These serve a fit whose objective tends to 0. */
const STEP = { negligible: 1e-12, material: 1e-6 };

export interface Irls extends Iterate {
  /** The penalty of the first least-squares fit. Absent until that is made. */
  startPenalty?: Float64Array;
  /** The last point that did no harm, with the penalty under which the step from it was taken. */
  from?: { point: Float64Array; objective: number; l2: Float64Array };
  halvings: number;
  isSettled: boolean;
  /** At the last point that was evaluated. */
  hessian?: Float64Array;
  pearson?: number;
}

type GlmProblem = Problem & { objective: GlmObjective };

export const irls: Solver<Irls> = {
  start: (problem) => ({
    point: nullPoint(problem).point,
    done: false,
    history: [],
    halvings: 0,
    isSettled: false,
  }),
  queryOf: ({ space }, { point, startPenalty }) => ({
    coefficients: toDataScale(space, point),
    margins: 1,
    hessian: true,
    isStart: !startPenalty,
  }),
  advance(problem: GlmProblem, state, sums) {
    if (!state.startPenalty) return firstFit(problem, state, sums);
    const { from } = state;
    const objective = from ? positionAt({ ...problem, l2: from.l2 }, state.point, sums).objective : sums.loss;
    const isHarmless = Number.isFinite(objective) && (!from || objective <= from.objective * (1 + ROUNDING));
    return isHarmless ? reweight(problem, state, sums) : stepBack(problem, state);
  },
  hasConverged: (_problem, { isSettled }) => isSettled,
};

/** Spark standardizes the features and the label for this one. */
function firstFit(problem: Problem, state: Irls, sums: Sums): Irls {
  const weight = totalWeight(problem);
  const meanError = sums.gradient[sums.gradient.length - 1] / weight;
  const deviation = Math.sqrt(Math.max(0, (2 * sums.loss) / weight - meanError ** 2)) || 1;
  const { scales } = problem.space;
  const l2 = problem.l2.map(
    (penalty, slot) => penalty && (penalty * varianceBias(problem)) / (deviation * scales[slot] ** 2),
  );
  const { step } = newtonStep({ ...problem, l2 }, state.point, sums);
  return { ...state, point: plusScaled(state.point, 1, step), startPenalty: l2 };
}

function reweight(problem: GlmProblem, state: Irls, sums: Sums): Irls {
  const meanWeight = sums.curvature[0] / totalWeight(problem);
  const l2 =
    (problem.objective.isLeastSquares && state.startPenalty) ||
    problem.l2.map((penalty) => penalty * meanWeight);
  const { point } = state;
  const { step, objective, gap, hessian } = newtonStep({ ...problem, l2 }, point, sums);
  const history = [...state.history, objective];
  const length = largestMagnitude(step) / largestMagnitude(point);
  const next: Irls = {
    ...state,
    history,
    point: plusScaled(point, 1, step),
    from: { point, objective, l2 },
    halvings: 0,
    isSettled: gap <= MATERIAL_GAP * objective || length <= STEP.material,
    hessian,
    pearson: sums.pearson,
  };
  if (history.length > problem.maxIter) return { ...next, point, done: true };
  // A gap of tol² would leave the margins about tol residuals off.
  const done = gap <= Math.max((problem.tol / 10) ** 2, FINEST_GAP) * objective || length <= STEP.negligible;
  return done ? { ...next, done, history: [...history, Math.max(0, objective - gap)] } : next;
}

function stepBack(problem: Problem, state: Irls): Irls {
  const { from, point, halvings } = state;
  if (from && halvings === MOST_HALVINGS) return { ...state, point: from.point, done: true };
  if (from)
    return { ...state, point: point.map((value, i) => (value + from.point[i]) / 2), halvings: halvings + 1 };
  // The first fit gave some row an impossible mean.
  if (halvings === 0) return { ...state, point: nullPoint(problem).point, halvings: 1 };
  throw new UserError(
    'diverged',
    'No start gives every row a mean that the family allows. Use the log link, fit an intercept, or check the offsets.',
  );
}

function newtonStep(problem: Problem, point: Float64Array, sums: Sums) {
  const { objective, gradient, curvature } = positionAt(problem, point, sums);
  const hessian = standardHessian(problem, sums.halfHessian as Float64Array);
  const size = point.length;
  for (let damping = LEAST_DAMPING * curvature[0]; damping > 0 && damping < Infinity; damping *= 100) {
    const matrix = hessian.slice();
    for (let i = 0; i < size; i++) matrix[i * size + i] += problem.l2[i] + damping;
    const step = solveCholesky(matrix, gradient)?.map((value) => -value);
    if (step) return { step, objective, gap: -dot(gradient, step) / 2, hessian };
  }
  throw new UserError(
    'diverged',
    'The working weights overflowed or vanished. Rescale the label, or use the log link.',
  );
}
