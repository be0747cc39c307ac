// From an ensemble's margins to the scores of Spark's tree models.
import { type Ensemble, isWholeEnsemble } from '../../ml/trees/ensemble.ts';
import { ensembleScorer } from '../../ml/trees/score.ts';
import type { ClassScores } from '../../tasks/classification/target.ts';
import type { QuantityScores } from '../../tasks/regression/target.ts';
import type { Scorer } from '../learner.ts';

export interface TreeClassifier extends Ensemble {
  /** The class with the largest probability ÷ threshold is predicted. Without them, the largest rawPrediction. */
  thresholds?: number[];
}

export function isWholeTreeClassifier(state: Partial<TreeClassifier>, classes: number, margins = classes) {
  const { thresholds } = state;
  return (
    isWholeEnsemble(state, margins) &&
    (thresholds === undefined ||
      (Array.isArray(thresholds) && thresholds.length === classes && thresholds.every(Number.isFinite)))
  );
}

export function quantityScorer(ensemble: Ensemble): Scorer<QuantityScores> {
  const marginsOf = ensembleScorer(ensemble);
  return (features) => {
    const prediction = marginsOf(features);
    return { prediction, rawPrediction: prediction };
  };
}

/** For margins that are votes: a class's probability is its share of them. */
export function voteScorer(state: TreeClassifier): Scorer<ClassScores> {
  const marginsOf = ensembleScorer(state);
  const classes = state.intercepts.length;
  return (features) => {
    const rawPrediction = marginsOf(features);
    const probability = new Float64Array(rawPrediction.length);
    for (let at = 0; at < probability.length; at += classes) {
      let total = 0;
      for (let k = 0; k < classes; k++) total += rawPrediction[at + k];
      for (let k = 0; k < classes; k++)
        probability[at + k] = total > 0 ? rawPrediction[at + k] / total : 1 / classes;
    }
    return decided(rawPrediction, probability, classes, state.thresholds);
  };
}

/** Adds the prediction. The first class wins a tie. */
export function decided(
  rawPrediction: Float64Array,
  probability: Float64Array,
  classes: number,
  thresholds?: readonly number[],
): ClassScores {
  const prediction = new Int32Array(probability.length / classes);
  for (let row = 0, at = 0; row < prediction.length; row++) {
    let best = Number.NEGATIVE_INFINITY;
    for (let k = 0; k < classes; k++, at++) {
      const score = thresholds ? probability[at] / thresholds[k] : rawPrediction[at];
      if (score > best) {
        best = score;
        prediction[row] = k;
      }
    }
  }
  return { rawPrediction, probability, prediction };
}
