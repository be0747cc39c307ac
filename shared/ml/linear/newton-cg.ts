// Newton-CG, for ridge penalties in memory: conjugate gradients find each of Newton's steps roughly, from products
// with the Hessian. They are preconditioned by its diagonal and, once that has proved too slow, by blocks of it.

import type { Examples } from '../examples.ts';
import { largestMagnitude } from '../linalg/vectors.ts';
import { factorBlocks, planBlocks, sumBlocks } from './block-curvature.ts';
import { conjugateGradientsInWasm } from './conjugate-gradients-in-wasm.ts';
import { curvedRows } from './curved-rows.ts';
import { leastCurvature, roughDiagonal } from './lbfgs.ts';
import type { Position, Problem } from './problem.ts';

const MAX_STEPS = 250;
/** So many steps are needed even with fresh blocks. */
const NEEDED_STEPS = { oneMargin: 2, several: 5 };
/** Blocks are factored for a new penalty if that costs no more than this many steps. */
const CHEAP_FACTORING = 8;
/** The first blocks save far more than later ones, so they are made once this share of their cost is wasted. */
const FIRST_BLOCKS_SHARE = 0.5;

export interface BlockState {
  blocks: Float64Array[];
  factors: Float64Array[];
  /** The largest, when they were factored. */
  penalty: number;
  /** Steps that fresh blocks might have saved. New ones are made once those would have paid for them. */
  wasted: number;
}

const NO_BLOCKS: BlockState = { blocks: [], factors: [], penalty: 0, wasted: 0 };

export function newtonCgDirection(
  problem: Problem,
  at: Position,
  shards: readonly Examples[],
  kept = NO_BLOCKS,
): { direction: Float64Array; blocks: BlockState } {
  const rows = curvedRows(problem, shards, at.point);
  const diagonal = roughDiagonal(problem, at);
  const { width, summing, factoring } = planBlocks(problem);
  const penalty = largestMagnitude(problem.l2);
  const needed = problem.space.margins === 1 ? NEEDED_STEPS.oneMargin : NEEDED_STEPS.several;
  const factored = (blocks: Float64Array[], wasted: number): BlockState => ({
    blocks,
    factors: factorBlocks(problem, blocks, width, leastCurvature(at)),
    penalty,
    wasted,
  });
  const solve = (state: BlockState, maxSteps: number) => {
    const { direction, steps, isSolved } = conjugateGradientsInWasm(
      problem,
      at,
      rows,
      { diagonal, factors: state.factors, width },
      maxSteps,
    );
    return { direction, isSolved, blocks: { ...state, wasted: state.wasted + Math.max(0, steps - needed) } };
  };

  const state =
    kept.penalty !== penalty && factoring <= CHEAP_FACTORING ? factored(kept.blocks, kept.wasted) : kept;
  const price = (summing + factoring) * (state.blocks.length > 0 ? 1 : FIRST_BLOCKS_SHARE);
  if (state.wasted < price) {
    const attempt = solve(state, Math.min(MAX_STEPS, needed + price));
    if (attempt.isSolved || width === 0) return attempt;
  }
  return solve(factored(sumBlocks(problem, rows, width), 0), MAX_STEPS);
}
