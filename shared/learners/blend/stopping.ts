// A fold's trees stop where its own held-out rows like them best, which flatters them: on data that a line fits, enough
// to beat the line. So they are judged at the iteration that the other folds chose.

import type { ExampleSet, FeatureRows } from '../../ml/examples.ts';
import { ensembleScorer } from '../../ml/trees/score.ts';
import { sum } from '../../sum.ts';
import type { TrialResult } from './trials.ts';

/** One candidate's held-out margins in a fold, whose rows have these `features`. A lone fold keeps its own. */
export function impartialMargins(
  folds: readonly TrialResult[],
  fold: number,
  features: FeatureRows,
  { numFeatures, arities = {} }: ExampleSet,
): Float64Array {
  const { heldOut = new Float64Array(), trees, stopping } = folds[fold];
  if (!stopping || folds.length < 2) return heldOut;
  const chosen =
    sum(folds.map((other, at) => (at === fold ? 0 : (other.stopping?.best ?? 0)))) / (folds.length - 1);
  const { treeCounts, laterTrees } = stopping;
  const count = treeCounts[Math.min(Math.round(chosen), treeCounts.length - 1)];
  const isShorter = count < trees.length;
  const between = isShorter ? trees.slice(count) : laterTrees.slice(0, count - trees.length);
  const intercepts = Array(heldOut.length / (features.offsets.length - 1)).fill(0);
  const change = ensembleScorer({ numFeatures, arities, intercepts, trees: between })(features);
  return heldOut.map((margin, at) => (isShorter ? margin - change[at] : margin + change[at]));
}
