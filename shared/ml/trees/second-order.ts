// A leaf's value and its worth, from its sums of gradients and curvatures.
import type { BoostingParams } from './boosting-params.ts';

const shrunk = (gradient: number, l1: number) => Math.sign(gradient) * Math.max(0, Math.abs(gradient) - l1);

/** Twice what the best value takes off the loss, to second order. */
export function leafScore(gradient: number, curvature: number, l1: number, l2: number): number {
  const rest = Math.abs(gradient) - l1;
  return rest > 0 ? (rest * rest) / (curvature + l2) : 0;
}

/** Before the learning rate. */
export function leafValue(
  gradient: number,
  curvature: number,
  { lambdaL1, lambdaL2, maxDeltaStep }: Pick<BoostingParams, 'lambdaL1' | 'lambdaL2' | 'maxDeltaStep'>,
  extraL2 = 0,
): number {
  const value = 0 - shrunk(gradient, lambdaL1) / (curvature + lambdaL2 + extraL2);
  return maxDeltaStep > 0 ? Math.max(-maxDeltaStep, Math.min(maxDeltaStep, value)) : value;
}
