// Which method minimizes a problem.

import { MIB } from '../../limits.ts';
import type { Loss } from '../losses/loss.ts';
import { choleskyCost, hessianCost, passCost, type Sizes } from './costs.ts';
import { coefficientCount } from './space.ts';

export type Method = 'newton' | 'newton-cg' | 'l-bfgs';
/** A `path` is in memory too, and fits a series of penalties. */
export type Mode = 'inMemory' | 'path' | 'sharded';

const MAX_NEWTON_COEFFICIENTS = 768;
/** A merge holds 32 Hessians at once. */
export const MAX_HESSIAN_FEATURES = 1024;
/** Newton's method is the surer one, so it is used wherever an iteration takes so few multiplications… */
const CHEAP_ITERATION = { penalized: 2e7, unpenalized: 2e8 };
/** …or no more than this many passes for a gradient. */
const PASSES_PER_HESSIAN = { inMemory: 12, path: 12, sharded: 50 };
/** Along a path Newton-CG keeps its curvature, where Newton's method sums it anew for every step. */
const PASSES_PER_PATH_HESSIAN = 3;
/** About how many steps of a path share a Hessian that never changes. */
const STEPS_PER_PATH = 10;
/** Newton-CG works on a copy of the rows. */
const MAX_COPIED_BYTES = 64 * MIB;
/** A lower maxIter is meant to save passes, of which Newton-CG takes many in an iteration. */
const UNHURRIED_ITERATIONS = 50;

type Shape = Sizes & { objective: { loss: Loss; wantsHessian?: boolean; isQuadratic?: boolean } };

interface Params {
  regParam: number;
  elasticNetParam?: number;
  maxIter: number;
}

export function chooseMethod(shape: Shape, params: Params, mode: Mode): Method {
  if (shape.objective.wantsHessian)
    return shape.space.features.length <= MAX_HESSIAN_FEATURES ? 'newton' : 'l-bfgs';
  const canTruncate = mode !== 'sharded' && suitsNewtonCg(shape, params);
  const size = coefficientCount(shape.space);
  const isPath = mode === 'path';
  const uses = isPath && shape.objective.isQuadratic ? STEPS_PER_PATH : 1;
  // Without a penalty, L-BFGS can overlook a direction in which the objective is nearly flat.
  const cheap = CHEAP_ITERATION[params.regParam > 0 ? 'penalized' : 'unpenalized'];
  const affordable =
    canTruncate && isPath
      ? PASSES_PER_PATH_HESSIAN * passCost(shape)
      : Math.max(cheap, PASSES_PER_HESSIAN[mode] * passCost(shape));
  if (size <= MAX_NEWTON_COEFFICIENTS && hessianCost(shape) / uses + choleskyCost(size) <= affordable)
    return 'newton';
  return canTruncate ? 'newton-cg' : 'l-bfgs';
}

/** It takes a ridge penalty: without one there are many optima, and its preconditioner would pick another than Spark's. */
function suitsNewtonCg({ rows, entries, space, objective }: Shape, params: Params): boolean {
  const isRidge = params.regParam > 0 && !params.elasticNetParam;
  const copiedBytes = 12 * (entries + rows) + 16 * rows * space.margins;
  return (
    isRidge &&
    objective.loss.curvature !== undefined &&
    params.maxIter >= UNHURRIED_ITERATIONS &&
    copiedBytes <= MAX_COPIED_BYTES
  );
}
