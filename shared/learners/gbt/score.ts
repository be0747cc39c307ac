import { ensembleScorer } from '../../ml/trees/score.ts';
import type { ClassScores } from '../../tasks/classification/target.ts';
import { decided, type TreeClassifier } from '../common/cart-scores.ts';
import type { Scorer } from '../learner.ts';

/** As in Friedman's and Spark's boosting, the margin is half the log odds of class 1. */
export function gbtScorer(state: TreeClassifier): Scorer<ClassScores> {
  const marginsOf = ensembleScorer(state);
  return (features) => {
    const margins = marginsOf(features);
    const rawPrediction = new Float64Array(2 * margins.length);
    const probability = new Float64Array(2 * margins.length);
    for (let row = 0; row < margins.length; row++) {
      const margin = margins[row];
      rawPrediction[2 * row] = -margin;
      rawPrediction[2 * row + 1] = margin;
      // Each side is worked out directly, so that a probability near 0 keeps its digits.
      const odds = Math.exp(-2 * Math.abs(margin));
      const likely = +(margin > 0);
      probability[2 * row + likely] = 1 / (1 + odds);
      probability[2 * row + 1 - likely] = odds / (1 + odds);
    }
    return decided(rawPrediction, probability, 2, state.thresholds);
  };
}
