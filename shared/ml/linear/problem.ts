import { UserError } from '../../errors.ts';
import { counted } from '../../words.ts';
import type { Loss } from '../losses/loss.ts';
import type { Query, Sums } from '../losses/sums.ts';
import type { Totals } from './feature-stats.ts';
import { type FeatureStats, totalWeight } from './feature-stats.ts';
import { chooseMethod, type Method, type Mode } from './method.ts';
import { coefficientCount, fromDataScale, type Space, spaceOf } from './space.ts';

/** The solver holds some thirty vectors of this length. */
export const MAX_COEFFICIENTS = 2 ** 22;

/** Keeps the penalty on a feature of minute scale finite. */
const LARGEST_PENALTY = 1e100;

/** The parameters that Spark's linear models share. */
export interface LinearParams {
  regParam: number;
  elasticNetParam?: number;
  fitIntercept: boolean;
  standardization?: boolean;
  maxIter: number;
  tol: number;
}

/** The best fit without coefficients, which is where Spark starts. */
export interface NullModel {
  /** The last values of the point: any extras, and the intercepts. */
  intercepts: number[];
  objective: number;
}

export interface Objective {
  loss: Loss;
  nullModel(totals: Totals): NullModel;
  /** For a solver whose first query is of another loss. */
  startLoss?: Loss;
  /** What Spark's scaling of the label and the features makes of the two penalties. By default 1. */
  penaltyFactors?(totals: Totals, params: LinearParams): { l1: number; l2: number };
  /** The Hessian is wanted for its own sake, so Newton's method is used wherever it can be. */
  wantsHessian?: boolean;
  /** The Hessian is the same everywhere, so it is summed once. */
  isQuadratic?: boolean;
}

/** Minimize the weighted mean loss + Σ l1|x| + Σ l2 x²/2 over a point x of the space. */
export interface Problem extends Totals {
  objective: Objective;
  space: Space;
  /** Absent where the objective is smooth. */
  l1?: Float64Array;
  l2: Float64Array;
  method: Method;
  maxIter: number;
  tol: number;
}

export interface Position {
  point: Float64Array;
  objective: number;
  /** Of the objective without its L1 term. */
  gradient: Float64Array;
  /** The mean second derivative by each margin. */
  curvature: Float64Array;
}

export function problemOf(
  stats: FeatureStats,
  numFeatures: number,
  params: LinearParams,
  objective: Objective,
  mode: Mode,
): Problem {
  const { features: _features, moments: _moments, ...totals } = stats;
  const { fitIntercept, maxIter, tol } = params;
  const { margins, extras } = objective.loss;
  const space = spaceOf(stats, { numFeatures, fitIntercept, margins }, extras);
  const size = coefficientCount(space);
  if (size > MAX_COEFFICIENTS) {
    throw new UserError(
      'too-many-coefficients',
      `The model would have ${size} coefficients (${space.features.length} features in use, ${counted(margins, 'coefficient')} each); the limit is ${MAX_COEFFICIENTS}. Use fewer features, as by a smaller numFeatures or vocabSize${margins > 1 ? ', or fewer classes' : ''}.`,
    );
  }
  const shape = { ...totals, objective, space };
  const unpenalized = { ...shape, method: chooseMethod(shape, params, mode), maxIter, tol };
  return { ...unpenalized, ...penalties(unpenalized, params) };
}

export function penalties(
  problem: Omit<Problem, 'l1' | 'l2'>,
  params: LinearParams,
): Pick<Problem, 'l1' | 'l2'> {
  const { regParam, elasticNetParam = 0, standardization } = params;
  const { space, objective } = problem;
  const factors = objective.penaltyFactors?.(problem, params) ?? { l1: 1, l2: 1 };
  const perCoefficient = (strength: number, power: 1 | 2) => {
    const penalty = new Float64Array(coefficientCount(space));
    if (strength === 0) return penalty;
    const { features, scales, margins } = space;
    for (let slot = 0, i = 0; slot < features.length; slot++) {
      const scale = standardization ? 1 : scales[slot];
      const scaled = Math.min(strength * (power === 1 ? scale : scale * scale), LARGEST_PENALTY);
      for (let k = 0; k < margins; k++) penalty[i++] = scaled;
    }
    return penalty;
  };
  return {
    l1:
      regParam * elasticNetParam > 0 ? perCoefficient(factors.l1 * regParam * elasticNetParam, 1) : undefined,
    l2: perCoefficient(factors.l2 * regParam * (1 - elasticNetParam), 2),
  };
}

export const lossFor = ({ loss, startLoss }: Objective, { isStart }: Query) => (isStart && startLoss) || loss;

export function nullPoint(problem: Problem): { point: Float64Array; objective: number } {
  const { intercepts, objective } = problem.objective.nullModel(problem);
  const point = new Float64Array(coefficientCount(problem.space));
  point.set(intercepts, point.length - intercepts.length);
  return { point, objective };
}

export function positionAt(problem: Problem, point: Float64Array, sums: Sums): Position {
  const { l1, l2 } = problem;
  const total = totalWeight(problem);
  const gradient = fromDataScale(problem.space, sums.gradient, 1 / total);
  const penalty = addL2(l2, point, gradient) + (l1 ? l1Term(l1, point) : 0);
  const curvature = sums.curvature.map((sum) => sum / total);
  return { point, objective: sums.loss / total + penalty, gradient, curvature };
}

/** Adds the L2 term's gradient, and gives the term. */
function addL2(l2: Float64Array, point: Float64Array, gradient: Float64Array): number {
  let term = 0;
  for (let i = 0; i < point.length; i++) {
    gradient[i] += l2[i] * point[i];
    term += 0.5 * l2[i] * point[i] * point[i];
  }
  return term;
}

function l1Term(l1: Float64Array, point: Float64Array): number {
  let term = 0;
  for (let i = 0; i < point.length; i++) term += l1[i] * Math.abs(point[i]);
  return term;
}

/** The gradient with the L1 term's: at 0, the subgradient nearest to 0. */
export function steepestGradient({ l1 }: Problem, { point, gradient }: Position): Float64Array {
  if (!l1) return gradient;
  const steepest = new Float64Array(point.length);
  for (let i = 0; i < point.length; i++) {
    steepest[i] = point[i] === 0 ? shrink(gradient[i], l1[i]) : gradient[i] + Math.sign(point[i]) * l1[i];
  }
  return steepest;
}

/** Moves a value towards 0, and no further. */
export function shrink(value: number, amount: number): number {
  return Math.abs(value) <= amount ? 0 : value - Math.sign(value) * amount;
}

/** The change in the objective from one point to another, were the smooth part linear with this gradient. */
export function linearChange({ l1 }: Problem, gradient: Float64Array, from: Float64Array, to: Float64Array) {
  let change = 0;
  for (let i = 0; i < from.length; i++) {
    change += gradient[i] * (to[i] - from[i]) + (l1 ? l1[i] * (Math.abs(to[i]) - Math.abs(from[i])) : 0);
  }
  return change;
}
