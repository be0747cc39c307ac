import { ensembleScorer } from '../../ml/trees/score.ts';
import { type ClassScores, DEFAULT_THRESHOLD } from '../../tasks/classification/target.ts';
import type { QuantityScores } from '../../tasks/regression/target.ts';
import { decided } from '../common/cart-scores.ts';
import type { Scorer } from '../learner.ts';
import type { BoostedClassifier, BoostedRegressor } from './state.ts';

export function classifierScorer(state: BoostedClassifier): Scorer<ClassScores> {
  const marginsOf = ensembleScorer(state);
  const { intercepts, threshold, thresholds } = state;
  return intercepts.length === 1
    ? (features) => binomialScores(marginsOf(features), threshold)
    : (features) => softmaxScores(marginsOf(features), intercepts.length, thresholds);
}

export function binomialScores(margins: Float64Array, threshold = DEFAULT_THRESHOLD): ClassScores {
  const rawPrediction = new Float64Array(2 * margins.length);
  const probability = new Float64Array(2 * margins.length);
  const prediction = new Int32Array(margins.length);
  // Every probability is above 0, also one that has underflowed.
  const bar = threshold === 0 ? -1 : threshold;
  for (let row = 0; row < margins.length; row++) {
    const margin = margins[row];
    // Each side is worked out directly, so that a probability near 0 keeps its digits.
    const odds = Math.exp(-Math.abs(margin));
    const likelyClass = +(margin > 0);
    rawPrediction[2 * row] = -margin;
    rawPrediction[2 * row + 1] = margin;
    probability[2 * row + likelyClass] = 1 / (1 + odds);
    probability[2 * row + 1 - likelyClass] = odds / (1 + odds);
    prediction[row] = +(probability[2 * row + 1] > bar);
  }
  return { rawPrediction, probability, prediction };
}

export function softmaxScores(margins: Float64Array, classes: number, thresholds?: number[]): ClassScores {
  const probability = new Float64Array(margins.length);
  for (let start = 0; start < margins.length; start += classes) {
    const end = start + classes;
    let largest = margins[start];
    for (let at = start + 1; at < end; at++) largest = Math.max(largest, margins[at]);
    let total = 0;
    for (let at = start; at < end; at++) {
      probability[at] = Math.exp(margins[at] - largest);
      total += probability[at];
    }
    for (let at = start; at < end; at++) probability[at] /= total;
  }
  return decided(margins, probability, classes, thresholds);
}

export function regressorScorer(state: BoostedRegressor): Scorer<QuantityScores> {
  const marginsOf = ensembleScorer(state);
  return (features) => {
    const rawPrediction = marginsOf(features);
    const prediction = state.objective === 'poisson' ? rawPrediction.map(Math.exp) : rawPrediction;
    return { prediction, rawPrediction };
  };
}
