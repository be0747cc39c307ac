// Newton's method, for narrow models. With an L1 penalty each step is the exact minimum of a lasso problem.

import { solveCholesky } from '../linalg/cholesky.ts';
import { addScaled, dot, largestMagnitude, submatrix, transpose } from '../linalg/vectors.ts';
import { totalWeight } from './feature-stats.ts';
import { type Position, type Problem, shrink, steepestGradient } from './problem.ts';
import { coefficientCount, fromDataScale, type Space } from './space.ts';

/** Collinear features make the Hessian singular. A trace of damping picks the shortest step, as Spark's would. */
const LEAST_DAMPING = 1e-11;
const DAMPING_GROWTH = 100;
/** Where curvature vanishes, damping holds a step to this multiple of the largest coefficient. */
const REACH = 100;
const MAX_FACES = 100;
const SWEEPS_PER_FACE = 20;

/** The Hessian of the mean loss over standardized features. */
export function standardHessian(problem: Problem, half: Float64Array): Float64Array {
  const size = coefficientCount(problem.space);
  const hessian = new Float64Array(size * size);
  for (let i = 0; i < size; i++)
    for (let j = 0; j < size; j++) hessian[i * size + j] = half[i * size + j] + half[j * size + i];
  mapLines(problem.space, hessian, 1 / totalWeight(problem));
  transpose(hessian, size);
  mapLines(problem.space, hessian, 1);
  return hessian;
}

function mapLines(space: Space, matrix: Float64Array, factor: number): void {
  const size = coefficientCount(space);
  for (let start = 0; start < matrix.length; start += size) {
    const line = matrix.subarray(start, start + size);
    fromDataScale(space, line, factor, line);
  }
}

export function newtonDirection(problem: Problem, at: Position, hessian: Float64Array): Float64Array {
  const size = at.point.length;
  const steepest = steepestGradient(problem, at);
  const reach = REACH * Math.max(1, largestMagnitude(at.point));
  const steepness = largestMagnitude(steepest);
  if (steepness === 0) return new Float64Array(size);
  const least = Math.max(steepness / reach, LEAST_DAMPING * largestMagnitude(at.curvature));
  for (let damping = least; damping > 0 && Number.isFinite(damping); damping *= DAMPING_GROWTH) {
    const matrix = hessian.slice();
    for (let i = 0; i < size; i++) matrix[i * size + i] += problem.l2[i] + damping;
    const direction = problem.l1
      ? lassoDirection(matrix, at, problem.l1)
      : solveCholesky(matrix, at.gradient)?.map((value) => -value);
    if (direction) return direction;
  }
  throw new Error('The Hessian is not finite');
}

/**
 * Coordinate descent finds which coefficients are 0 and the signs of the rest, but crawls where features are
 * correlated. So it alternates with an exact solve on that face, followed as far as the signs hold.
 */
function lassoDirection(matrix: Float64Array, at: Position, l1: Float64Array): Float64Array | undefined {
  const size = l1.length;
  const point = at.point.slice();
  const gradient = at.gradient.slice();
  const move = (i: number, to: number) => {
    if (to !== point[i]) addScaled(gradient, to - point[i], matrix.subarray(i * size, (i + 1) * size));
    point[i] = to;
  };

  for (let faces = 0; faces < MAX_FACES; faces++) {
    for (let sweep = 0; sweep < SWEEPS_PER_FACE; sweep++) {
      for (let i = 0; i < size; i++) {
        const diagonal = matrix[i * size + i];
        if (!(diagonal > 0)) return undefined;
        move(i, shrink(point[i] - gradient[i] / diagonal, l1[i] / diagonal));
      }
    }
    const face = [...point.keys()].filter((i) => point[i] !== 0);
    const slopes = Float64Array.from(face, (i) => -gradient[i] - Math.sign(point[i]) * l1[i]);
    const step = solveCholesky(submatrix(matrix, size, face), slopes);
    if (!step || !Number.isFinite(dot(step, slopes))) return undefined;
    const limits = face.map((i, f) => (l1[i] > 0 && point[i] * step[f] < 0 ? -point[i] / step[f] : Infinity));
    const length = Math.min(1, ...limits);
    for (const [f, i] of face.entries()) move(i, limits[f] === length ? 0 : point[i] + length * step[f]);
    if (length === 1 && point.every((value, i) => value !== 0 || Math.abs(gradient[i]) <= l1[i])) break;
  }
  return point.map((value, i) => value - at.point[i]);
}
