// L-BFGS, for wide models. With an L1 penalty it moves within one orthant at a time, as OWL-QN does, but builds
// its curvature on the free coefficients alone, so that once the zeros are settled it converges as if smooth.
import {
  addScaled,
  centre,
  dot,
  gather,
  largestMagnitude,
  plusScaled,
  quotient,
  scale,
  scatter,
} from '../linalg/vectors.ts';
import { type Position, type Problem, steepestGradient } from './problem.ts';
import { meanSquare } from './space.ts';

const MEMORY = 10;
/** Very wide models remember fewer steps, to stay within this many numbers. */
const MAX_REMEMBERED = 2 ** 24;
/** The share is of the largest. It keeps still the intercept of a class that has no rows. */
const LEAST_CURVATURE = { share: 1e-6, value: 1e-12 };

/** A step, the change in the gradient over it, and their dot product. */
export interface Pair {
  step: Float64Array;
  change: Float64Array;
  product: number;
}

/** Multiplies by an estimate of the inverse Hessian among the `free` coefficients (all, if undefined). */
export type Preconditioner = (at: Position, free?: readonly number[]) => Multiply;
export type Multiply = (vector: Float64Array) => Float64Array;

const pairOf = (step: Float64Array, change: Float64Array): Pair => ({
  step,
  change,
  product: dot(step, change),
});

export function remember(pairs: readonly Pair[], from: Position, to: Position): Pair[] {
  const pair = pairOf(plusScaled(to.point, -1, from.point), plusScaled(to.gradient, -1, from.gradient));
  return [...pairs, pair].slice(-Math.min(MEMORY, Math.floor(MAX_REMEMBERED / (2 * to.point.length))));
}

export function leastCurvature({ curvature }: Position): number {
  return LEAST_CURVATURE.share * largestMagnitude(curvature) + LEAST_CURVATURE.value;
}

/** The Hessian's diagonal, were every row as uncertain as the mean row. */
export function roughDiagonal({ space, l2 }: Problem, at: Position): Float64Array {
  const { curvature } = at;
  const least = leastCurvature(at);
  const diagonal = new Float64Array(l2.length);
  for (let slot = 0, i = 0; i < l2.length; slot++) {
    const square = meanSquare(space, slot);
    for (let k = 0; k < space.margins; k++, i++)
      diagonal[i] = Math.max(curvature[k] + LEAST_CURVATURE.value, least) * square + l2[i];
  }
  return diagonal;
}

export function lbfgsDirection(
  problem: Problem,
  at: Position,
  allPairs: readonly Pair[],
  precondition?: Preconditioner,
): Float64Array {
  const steepest = steepestGradient(problem, at);
  const free = problem.l1 && freeCoefficients(at.point, steepest);
  const restrict = (vector: Float64Array) => (free ? gather(vector, free) : vector);
  const pairs = allPairs
    .map((pair) => (free ? pairOf(restrict(pair.step), restrict(pair.change)) : pair))
    .filter((pair) => pair.product > 0);

  const rest = restrict(steepest).slice();
  scale(rest, -1);
  const shares = new Float64Array(pairs.length);
  for (let i = pairs.length - 1; i >= 0; i--) {
    shares[i] = dot(pairs[i].step, rest) / pairs[i].product;
    addScaled(rest, -shares[i], pairs[i].change);
  }
  // The first estimate gives the shape of the inverse Hessian, and the latest pair its size.
  const estimate = precondition?.(at, free) ?? divideBy(restrict(roughDiagonal(problem, at)));
  const latest = pairs.at(-1);
  const direction = estimate(rest);
  if (latest) scale(direction, latest.product / dot(latest.change, estimate(latest.change)));
  if (!free) centreMargins(direction, problem.space.margins);
  for (const [i, { step, change, product }] of pairs.entries()) {
    addScaled(direction, shares[i] - dot(change, direction) / product, step);
  }
  if (!free) return direction;
  // A coefficient may leave 0 only downhill.
  for (const [f, i] of free.entries())
    if (at.point[i] === 0 && direction[f] * steepest[i] > 0) direction[f] = 0;
  return scatter(direction, free, steepest.length);
}

/**
 * Adding one number to a feature's coefficients of all classes changes no probability, and a ridge penalty is least
 * where they sum to 0. Only that penalty would pull back a step that strayed from there, and slowly.
 */
function centreMargins(direction: Float64Array, margins: number): void {
  if (margins === 1) return;
  for (let start = 0; start < direction.length; start += margins) centre(direction, start, margins);
}

const divideBy = (diagonal: Float64Array) => (vector: Float64Array) => quotient(vector, diagonal);

function freeCoefficients(point: Float64Array, steepest: Float64Array): number[] {
  const free: number[] = [];
  for (let i = 0; i < point.length; i++) if (point[i] !== 0 || steepest[i] !== 0) free.push(i);
  return free;
}

/** Stops at 0 each penalized coefficient that has crossed it. */
export function keepToOrthant(from: Float64Array, to: Float64Array, l1: Float64Array): void {
  for (let i = 0; i < to.length; i++) if (l1[i] > 0 && from[i] * to[i] < 0) to[i] = 0;
}
