// Preconditioned conjugate gradients on Newton's equations. The rows and every vector stay in the kernels' memory,
// so a step allocates nothing: with many classes and words, the vectors are larger than the data.

import type { Arrays } from '../../engine/wasm/workspace.ts';
import { addressOf, workspace } from '../../engine/wasm/workspace.ts';
import type { CurvedRows } from './curved-rows.ts';
import { totalWeight } from './feature-stats.ts';
import type { Position, Problem } from './problem.ts';

/** The share of the squared residual that may remain. It falls as the optimum nears, which makes convergence superlinear. */
const FORCING = { loosest: 1e-2, tightest: 1e-6 };

export interface Preconditioning {
  diagonal: Float64Array;
  /** Where there are any, they take its place for the slots below `width` and the intercept: one for each margin. */
  factors: Float64Array[];
  width: number;
}

export function conjugateGradientsInWasm(
  problem: Problem,
  at: Position,
  shards: readonly CurvedRows[],
  preconditioning: Preconditioning,
  maxSteps: number,
): { direction: Float64Array; steps: number; isSolved: boolean } {
  const memory = workspace(shapesOf(problem, preconditioning));
  const { kernels, arrays } = memory;
  const timesHessian = hessianProduct(memory, problem, shards);
  const precondition = preconditioner(memory, problem, preconditioning);
  const size = at.point.length;
  const [solution, residual, scaled, heading, image] = [
    arrays.solution,
    arrays.residual,
    arrays.scaled,
    arrays.heading,
    arrays.image,
  ].map(addressOf);

  arrays.solution.fill(0);
  arrays.residual.set(at.gradient);
  precondition();
  arrays.heading.set(arrays.scaled);
  let error = kernels.dot(residual, scaled, size);
  const forcing = Math.sqrt(error / at.objective);
  const goal = error * (forcing < FORCING.loosest ? Math.max(forcing, FORCING.tightest) : FORCING.loosest);
  let steps = 0;
  for (; steps < maxSteps && error > goal; steps++) {
    timesHessian();
    const curvature = kernels.dot(heading, image, size);
    if (!(curvature > 0)) break;
    kernels.plusScaled(solution, solution, -error / curvature, heading, size);
    kernels.plusScaled(residual, residual, -error / curvature, image, size);
    precondition();
    const previous = error;
    error = kernels.dot(residual, scaled, size);
    kernels.plusScaled(heading, scaled, error / previous, heading, size);
  }
  return { direction: arrays.solution.slice(), steps, isSolved: error <= goal };
}

function shapesOf({ rows, entries, space, l2 }: Problem, { factors, width }: Preconditioning) {
  const vector = [Float64Array, l2.length] as const;
  return {
    offsets: [Int32Array, rows + 1],
    indices: [Int32Array, entries],
    values: [Float64Array, entries],
    weights: [Float64Array, rows],
    probabilities: [Float64Array, space.margins > 1 ? rows * space.margins : 0],
    common: [Float64Array, space.scales.length + 1],
    scratch: [Float64Array, 3 * space.margins],
    factors: [Float64Array, factors.length * (width + 1) ** 2],
    part: [Float64Array, width + 1],
    l2: vector,
    inverseDiagonal: vector,
    solution: vector,
    residual: vector,
    scaled: vector,
    heading: vector,
    image: vector,
  } as const;
}

type Shapes = ReturnType<typeof shapesOf>;
type Memory = ReturnType<typeof workspace<Shapes>>;

/** image = Hessian · heading, with the penalty's. */
function hessianProduct(
  { kernels, arrays }: Memory,
  problem: Problem,
  shards: readonly CurvedRows[],
): () => void {
  const { scales, means, margins, fitIntercept } = problem.space;
  const { offsets, indices, values, common, weights, heading, image, l2 } = arrays;
  l2.set(problem.l2);
  // Centring would fill the rows, so what it adds to all of them is kept apart, with the intercept's 1.
  for (let slot = 0; slot < scales.length; slot++)
    common[slot] = fitIntercept ? -means[slot] * scales[slot] : 0;
  common[scales.length] = +fitIntercept;
  offsets[0] = 0;
  const rows = shards.reduce((copied, shard) => copyRows(shard, problem, arrays, copied), 0);
  const parameters = [
    rows,
    ...[offsets, indices, values].map(addressOf),
    common.length,
    ...[common, weights, heading, image].map(addressOf),
  ];
  const softmax = [margins, addressOf(arrays.probabilities), addressOf(arrays.scratch)];
  return () => {
    kernels.multiply(addressOf(image), addressOf(l2), addressOf(heading), image.length);
    if (margins === 1) kernels.addHessianProduct(...parameters);
    else kernels.addSoftmaxHessianProduct(...parameters, ...softmax);
  };
}

/** Appends the rows that have curvature to the `copied` ones, scaled, and gives how many there are then. */
function copyRows(shard: CurvedRows, problem: Problem, target: Arrays<Shapes>, copied: number): number {
  const { scales, margins } = problem.space;
  const { weights, probabilities } = shard;
  const { offsets, indices, values } = shard.features;
  const { indices: copiedIndices, values: copiedValues } = target;
  const total = totalWeight(problem);
  let to = copied;
  for (let row = 0, at = target.offsets[to]; row < weights.length; row++) {
    if (weights[row] === 0) continue;
    for (let i = offsets[row] | 0, end = offsets[row + 1] | 0; i < end; i++, at++) {
      copiedIndices[at] = indices[i];
      copiedValues[at] = values[i] * scales[indices[i]];
    }
    if (probabilities)
      for (let k = 0; k < margins; k++)
        target.probabilities[to * margins + k] = probabilities[row * margins + k];
    target.weights[to] = weights[row] / total;
    target.offsets[++to] = at;
  }
  return to;
}

/** scaled = an estimate of Hessian⁻¹ · residual. */
function preconditioner(
  { kernels, arrays }: Memory,
  { space: { margins } }: Problem,
  { diagonal, factors, width }: Preconditioning,
): () => void {
  const { inverseDiagonal, residual, scaled, part } = arrays;
  const size = diagonal.length;
  for (let i = 0; i < size; i++) inverseDiagonal[i] = 1 / diagonal[i];
  const blocks = factors.map((factor, k) => {
    const block = arrays.factors.subarray(k * factor.length);
    block.set(factor);
    return addressOf(block);
  });
  return () => {
    kernels.multiply(addressOf(scaled), addressOf(inverseDiagonal), addressOf(residual), size);
    for (const [k, block] of blocks.entries()) {
      for (let slot = 0; slot < width; slot++) part[slot] = residual[slot * margins + k];
      part[width] = residual[size - margins + k];
      kernels.solveFactored(block, part.length, addressOf(part));
      for (let slot = 0; slot < width; slot++) scaled[slot * margins + k] = part[slot];
      scaled[size - margins + k] = part[width];
    }
    // For the reason that L-BFGS centres its steps.
    if (margins > 1) kernels.centreRuns(addressOf(scaled), size, margins);
  };
}
