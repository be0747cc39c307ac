import type { ExampleSet, Examples } from '../examples.ts';
import { solveCholesky } from '../linalg/cholesky.ts';
import { plusScaled } from '../linalg/vectors.ts';
import { sumShards } from '../losses/loss.ts';
import { sampleFractions } from '../sample.ts';
import { totalsOf } from './feature-stats.ts';
import { standardHessian } from './newton.ts';
import type { Problem } from './problem.ts';
import { nullPoint } from './problem.ts';
import { solve } from './search.ts';
import { toDataScale } from './space.ts';

const SAMPLE_ROWS = 20_000;
/** Below this many rows, passes over everything are as quick. */
const MIN_ROWS = 4 * SAMPLE_ROWS;
/** The sample's own error is far above this. */
const SAMPLE_FIT = { tol: 1e-3, maxIter: 20 };
/** A prior of about ±3 on what a feature adds to the margin of a row that holds it. */
const PRIOR_PRECISION = 0.1;
/** A direction with much less curvature than this changes no margin. */
const FLAT = 1e-8;

/** The sample that a warm start needs, if the data is large enough to gain from one. */
export function warmStartFractions({ rows, strata }: ExampleSet): number[] | undefined {
  return rows >= MIN_ROWS ? sampleFractions(strata, SAMPLE_ROWS) : undefined;
}

/** The optimum of a localized sample, from which Newton's method needs about three passes. */
export function warmStart(
  problem: Problem,
  sample: Examples,
  examples: ExampleSet,
): Float64Array | undefined {
  const { counts, margins } = problem.space;
  const rows = sample.labels.length;
  const totals = totalsOf([sample], examples);
  if (totals.rows === 0) return undefined;
  // A rare feature may separate the few sampled rows that hold it. The prior keeps it from running away.
  const l2 = problem.l2.map((penalty, i) => {
    const count = counts[Math.floor(i / margins)];
    return count > 0 ? penalty + (PRIOR_PRECISION * problem.rows) / (count * rows) : penalty;
  });
  const ofSample = { ...problem, ...SAMPLE_FIT, ...totals, rows, l2 };
  const { point } = solve(ofSample, [sample]);
  return problem.l1 || problem.l2.some((penalty) => penalty > 0) ? point : shortest(point, ofSample, sample);
}

/**
 * Without a penalty, collinear features leave many points with the same margins, and Newton's method never moves
 * among them. Spark ends at the shortest, which decides how an unseen category scores. So start from that.
 */
function shortest(point: Float64Array, problem: Problem, sample: Examples): Float64Array | undefined {
  const size = point.length;
  // At the null model, where every row has curvature.
  const query = {
    coefficients: toDataScale(problem.space, nullPoint(problem).point),
    margins: problem.space.margins,
    hessian: true,
  };
  const { halfHessian } = sumShards(problem.objective.loss, [sample], query);
  if (!halfHessian) return undefined;
  const matrix = standardHessian(problem, halfHessian);
  for (let i = 0; i < size; i++) matrix[i * size + i] += FLAT;
  const flatPart = solveCholesky(matrix, point);
  return flatPart && plusScaled(point, -FLAT, flatPart);
}
