// Sharded, a pass costs a round while a sample in memory is nearly free. So L-BFGS starts each direction from the
// Hessian of a sample. The sample shows how frequent features vary together; it can't speak for rare ones, which
// are blended towards a diagonal. Gradients stay exact, so the optimum doesn't depend on the sample.
import type { Examples } from '../examples.ts';
import { addScaled, dot, gather, plusScaled, product, quotient, scatter } from '../linalg/vectors.ts';
import { statisticsOf, statsOfShards, totalWeight } from './feature-stats.ts';
import { type Multiply, type Preconditioner, roughDiagonal } from './lbfgs.ts';
import type { Problem } from './problem.ts';
import { fromDataScale, meanSquare, toDataScale } from './space.ts';

/** A feature in this many sampled rows takes half its curvature from the sample. */
const HALF_TRUSTED_ROWS = 30;
/** A smaller sample misleads more than it helps. */
const MIN_ROWS = 1000;
const MAX_SOLVER_STEPS = 40;
const SOLVER_TOLERANCE = 1e-4;

export interface CurvatureSample {
  /** Localized. */
  sample: Examples;
  weight: number;
  /** For each coefficient, the share of its curvature that comes from the sample. */
  trust: Float64Array;
  /** Factors that give each feature that share of its true variance, whatever its variance in the sample. */
  gains: Float64Array;
}

export function curvatureSample(problem: Problem, sample: Examples): CurvatureSample | undefined {
  const { space, l2 } = problem;
  const stats = statsOfShards([sample], {
    numFeatures: space.features.length,
    strata: Array.from(problem.stratumWeights),
  });
  if (stats.rows < MIN_ROWS) return undefined;

  const trust = new Float64Array(l2.length);
  const gains = new Float64Array(l2.length);
  const setTrust = (slot: number, count: number, sampleSquare: number) => {
    const share = count / (count + HALF_TRUSTED_ROWS);
    const [start, end] = [slot * space.margins, (slot + 1) * space.margins];
    trust.fill(share, start, end);
    gains.fill(Math.sqrt((share * meanSquare(space, slot)) / sampleSquare), start, end);
  };
  const { counts, means, deviations } = statisticsOf(stats);
  for (const [i, slot] of stats.features.entries()) {
    const offset = space.fitIntercept ? means[i] - space.means[slot] : means[i];
    const square = (Math.hypot(deviations[i], offset) * space.scales[slot]) ** 2;
    if (square > 0) setTrust(slot, counts[i], square);
  }
  setTrust(space.scales.length, stats.rows, 1);
  return { sample, weight: totalWeight(stats), trust, gains };
}

export function samplePreconditioner(
  problem: Problem,
  { sample, weight, trust, gains }: CurvatureSample,
): Preconditioner {
  const { space, l2 } = problem;
  return (at, free) => {
    const diagonal = roughDiagonal(problem, at);
    const timesSample = problem.objective.loss.hessianProduct(sample, toDataScale(space, at.point));
    const times = (direction: Float64Array) => {
      const sums = timesSample(toDataScale(space, product(direction, gains)));
      const result = fromDataScale(space, sums, 1 / weight);
      for (let i = 0; i < result.length; i++) {
        result[i] = result[i] * gains[i] + direction[i] * (l2[i] + (1 - trust[i]) * (diagonal[i] - l2[i]));
      }
      return result;
    };
    if (!free) return (vector) => conjugateGradients(times, diagonal, vector);
    const timesFree = (direction: Float64Array) => gather(times(scatter(direction, free, l2.length)), free);
    return (vector) => conjugateGradients(timesFree, gather(diagonal, free), vector);
  };
}

function conjugateGradients(times: Multiply, diagonal: Float64Array, target: Float64Array): Float64Array {
  const solution = new Float64Array(target.length);
  const residual = target.slice();
  let direction = quotient(residual, diagonal);
  let error = dot(residual, direction);
  const goal = error * SOLVER_TOLERANCE;
  for (let step = 0; step < MAX_SOLVER_STEPS && error > goal; step++) {
    const image = times(direction);
    const length = error / dot(direction, image);
    addScaled(solution, length, direction);
    addScaled(residual, -length, image);
    const scaled = quotient(residual, diagonal);
    const previous = error;
    error = dot(residual, scaled);
    direction = plusScaled(scaled, error / previous, direction);
  }
  return solution;
}
