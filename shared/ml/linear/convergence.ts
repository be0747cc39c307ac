// When to stop, and whether stopping lost anything. A gap is a distance above the optimum's objective.
import type { Problem } from './problem.ts';

/** Gaps are relative to the objective, but that of separable classes tends to 0. */
const SMALLEST_SCALE = 0.01;
/** The finest gaps worth seeking. Newton's method takes one more step, which squares the error. */
const FINEST_GAP = { newton: 1e-14, 'newton-cg': 1e-16, 'l-bfgs': 1e-18 };
const ROUNDING = 1e-12;
const STALLED_ITERATIONS = 20;
const MATERIAL_GAP = 1e-3;
const SLOWEST_RATE = 0.95;
const MAX_UNDERESTIMATE = 100;

const scaleOf = (objective: number) => Math.max(objective, SMALLEST_SCALE);

/** tol^1.5 lies between a bound on the objective (tol) and one on the coefficients (tol²). */
export function toleratedGap({ tol, method }: Problem, objective: number): number {
  return Math.max(tol ** 1.5, FINEST_GAP[method]) * scaleOf(objective);
}

export function objectiveNoise(objective: number): number {
  return ROUNDING * scaleOf(objective);
}

export function isStalled(history: readonly number[]): boolean {
  const last = history.length - 1;
  return last >= STALLED_ITERATIONS && history[last - STALLED_ITERATIONS] <= history[last];
}

export function isMaterial(gap: number, objective: number): boolean {
  return gap > MATERIAL_GAP * scaleOf(objective);
}

/** L-BFGS predicts only its next step's gain, so the trend of the objective is also followed to its limit. */
export function remainingGap({ method }: Problem, history: readonly number[], predicted: number): number {
  const last = history.length - 1;
  if (method !== 'l-bfgs' || last < 2) return predicted;
  const window = Math.ceil(last / 5);
  const earlier = history[last - 2 * window] - history[last - window];
  const recent = history[last - window] - history[last];
  const rate = recent < SLOWEST_RATE * earlier ? recent / earlier : SLOWEST_RATE;
  // A tiny prediction outweighs the trend: the search may have landed on the optimum in a few steps.
  return Math.max(predicted, Math.min((recent * rate) / (1 - rate), MAX_UNDERESTIMATE * predicted));
}
