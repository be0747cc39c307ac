// A block of the Hessian for each margin, over the first slots and the intercept. Those hold the most frequent
// features, and so what slows a solver most: bins and categories that add up to other features.

import type { FeatureRows } from '../examples.ts';
import { factorCholesky } from '../linalg/cholesky.ts';
import { addOuterProducts, addRows } from '../linalg/sparse.ts';
import { choleskyCost, outerProductsCost, passCost } from './costs.ts';
import type { CurvedRows } from './curved-rows.ts';
import { standardHessian } from './newton.ts';
import type { Problem } from './problem.ts';
import { coefficientCount } from './space.ts';

/** In steps of conjugate gradients: the most that making the blocks may cost, and that using them may add to each. */
const BUDGET = { making: 100, using: 1 };
/** What a multiplication takes, beside one in a pass: the blocks are summed without SIMD, and factored in order. */
const PRICE = { summed: 3, factored: 0.5, entry: 30, coefficient: 6 };
/** In all blocks together. A checkpoint holds them and their factors. */
const MAX_NUMBERS = 2 ** 21;
/** Keeps a block positive definite under rounding. Relative to its diagonal. */
const DAMPING = 1e-9;

export interface BlockPlan {
  /** The blocks cover the slots below this. */
  width: number;
  /** In steps of conjugate gradients. */
  summing: number;
  factoring: number;
}

/** The widest blocks that are affordable. */
export function planBlocks(problem: Problem): BlockPlan {
  const { space, rows } = problem;
  const step = (passCost(problem) + PRICE.coefficient * coefficientCount(space)) / space.margins;
  let plan = { width: 0, summing: Infinity, factoring: Infinity };
  for (let width = 1, perRow = 1; width <= space.features.length; width++) {
    perRow += space.counts[width - 1] / rows;
    const summing =
      1 + (PRICE.summed * outerProductsCost(rows, perRow + 1) + PRICE.entry * width ** 2) / step;
    const factoring = (PRICE.factored * choleskyCost(width)) / step;
    const using = (PRICE.factored * width ** 2) / step;
    if (
      summing + factoring > BUDGET.making ||
      using > BUDGET.using ||
      space.margins * width ** 2 > MAX_NUMBERS
    )
      break;
    plan = { width, summing, factoring };
  }
  return plan;
}

/** Of the mean loss, over standardized features. */
export function sumBlocks(problem: Problem, shards: readonly CurvedRows[], width: number): Float64Array[] {
  const { space } = problem;
  const size = width + 1;
  const halves = Array.from({ length: space.margins }, () => new Float64Array(size * size));
  for (const shard of shards) {
    const rows = shard.weights.length;
    const covered = slotsBelow(width, shard.features);
    for (const [k, half] of halves.entries()) {
      const curvatures = curvaturesBy(k, space.margins, shard);
      const interceptLine = half.subarray(width * size);
      addOuterProducts(covered, 0, rows, curvatures, half, size);
      addRows(covered, 0, rows, curvatures, interceptLine);
      for (let row = 0; row < rows; row++) interceptLine[width] += curvatures[row] / 2;
    }
  }
  const narrow = { ...problem, space: { ...space, margins: 1, scales: space.scales.subarray(0, width) } };
  return halves.map((half) => standardHessian(narrow, half));
}

function curvaturesBy(k: number, margins: number, { weights, probabilities }: CurvedRows): Float64Array {
  if (!probabilities) return weights;
  const curvatures = new Float64Array(weights.length);
  for (let row = 0, at = k; row < weights.length; row++, at += margins)
    curvatures[row] = weights[row] * probabilities[at] * (1 - probabilities[at]);
  return curvatures;
}

function slotsBelow(width: number, features: FeatureRows): FeatureRows {
  if (width >= features.size) return features;
  const rows = features.offsets.length - 1;
  const offsets = new Uint32Array(rows + 1);
  const indices = new Int32Array(features.offsets[rows]);
  const values = new Float64Array(indices.length);
  for (let row = 0, kept = 0; row < rows; offsets[++row] = kept) {
    for (let i = features.offsets[row]; i < features.offsets[row + 1]; i++) {
      if (features.indices[i] >= width) continue;
      indices[kept] = features.indices[i];
      values[kept++] = features.values[i];
    }
  }
  return { ...features, offsets, indices, values };
}

/** Cholesky's factors with the penalty and the `least` curvature added. None, should one not be positive definite. */
export function factorBlocks(
  { space, l2 }: Problem,
  blocks: Float64Array[],
  width: number,
  least: number,
): Float64Array[] {
  const size = width + 1;
  const factors = blocks.map((block, k) => {
    const matrix = block.slice();
    for (let i = 0; i < size; i++) {
      const penalty = i < width ? l2[i * space.margins + k] : 0;
      matrix[i * size + i] = matrix[i * size + i] * (1 + DAMPING) + penalty + least;
    }
    return matrix;
  });
  return factors.every((matrix) => factorCholesky(matrix, size)) ? factors : [];
}
