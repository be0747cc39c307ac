import type { FeatureRows } from '../../ml/examples.ts';
import type { ClassScores } from '../../tasks/classification/target.ts';
import { DEFAULT_THRESHOLD } from '../../tasks/classification/target.ts';
import type { Classifier } from './classifier.ts';

export function classifierScorer(classifier: Classifier): (features: FeatureRows) => ClassScores {
  const { numClasses } = classifier;
  const score = classifier.family === 'binomial' ? binomial(classifier) : multinomial(classifier);
  return (features) => {
    const rows = features.offsets.length - 1;
    const scores = {
      rawPrediction: new Float64Array(rows * numClasses),
      probability: new Float64Array(rows * numClasses),
      prediction: new Int32Array(rows),
    };
    score(features, scores);
    return scores;
  };
}

/** Feature `f` has its coefficients from `table[slots[f] * margins]`. Slot 0 holds the zeros. */
function coefficientTable({ numFeatures, features, coefficients }: Classifier) {
  const margins = coefficients.length;
  const slots = new Int32Array(numFeatures);
  const table = new Float64Array((features.length + 1) * margins);
  for (let i = 0; i < features.length; i++) {
    slots[features[i]] = i + 1;
    for (let k = 0; k < margins; k++) table[(i + 1) * margins + k] = coefficients[k][i];
  }
  return { slots, table };
}

function binomial({
  numFeatures,
  features,
  coefficients,
  intercepts,
  threshold = DEFAULT_THRESHOLD,
}: Classifier) {
  const weights = new Float64Array(numFeatures);
  for (let i = 0; i < features.length; i++) weights[features[i]] = coefficients[0][i];
  // Every probability is above 0, also one that has underflowed.
  const bar = threshold === 0 ? -1 : threshold;
  return (rows: FeatureRows, scores: ClassScores) => scoreBinomial(rows, weights, intercepts[0], bar, scores);
}

function scoreBinomial(
  { offsets, indices, values }: FeatureRows,
  weights: Float64Array,
  intercept: number,
  bar: number,
  { rawPrediction, probability, prediction }: ClassScores,
): void {
  for (let row = 0; row < prediction.length; row++) {
    let margin = 0;
    let i = offsets[row] | 0;
    const end = offsets[row + 1] | 0;
    // Unrolled for speed, but added in order.
    for (; i < end - 3; i += 4) {
      margin += values[i] * weights[indices[i]];
      margin += values[i + 1] * weights[indices[i + 1]];
      margin += values[i + 2] * weights[indices[i + 2]];
      margin += values[i + 3] * weights[indices[i + 3]];
    }
    for (; i < end; i++) margin += values[i] * weights[indices[i]];
    // Last, as in Spark: added first, it would round "a b" and "b a" apart and break their tie.
    margin += intercept;
    // Each side is worked out directly, so that a probability near 0 keeps its digits.
    const odds = Math.exp(-Math.abs(margin));
    const likely = 1 / (1 + odds);
    const likelyClass = +(margin > 0);
    rawPrediction[2 * row] = -margin;
    rawPrediction[2 * row + 1] = margin;
    probability[2 * row + likelyClass] = likely;
    probability[2 * row + 1 - likelyClass] = odds * likely;
    prediction[row] = +(probability[2 * row + 1] > bar);
  }
}

function multinomial(classifier: Classifier) {
  const { slots, table } = coefficientTable(classifier);
  const { numClasses, intercepts } = classifier;
  const thresholds = classifier.thresholds ?? intercepts.map(() => 1);
  return (
    { offsets, indices, values }: FeatureRows,
    { rawPrediction, probability, prediction }: ClassScores,
  ) => {
    for (let row = 0; row < prediction.length; row++) {
      const at = row * numClasses;
      for (let k = 0; k < numClasses; k++) rawPrediction[at + k] = intercepts[k];
      for (let i = offsets[row], end = offsets[row + 1]; i < end; i++) {
        const slot = slots[indices[i]] * numClasses;
        for (let k = 0; k < numClasses; k++) rawPrediction[at + k] += values[i] * table[slot + k];
      }
      softmax(rawPrediction, probability, at, at + numClasses);
      let best = Number.NEGATIVE_INFINITY;
      for (let k = 0; k < numClasses; k++) {
        const ratio = probability[at + k] / thresholds[k];
        if (ratio > best) {
          best = ratio;
          prediction[row] = k;
        }
      }
    }
  };
}

function softmax(margins: Float64Array, probability: Float64Array, start: number, end: number): void {
  let largest = margins[start];
  for (let i = start + 1; i < end; i++) largest = Math.max(largest, margins[i]);
  let total = 0;
  for (let i = start; i < end; i++) {
    // The comparison also serves an infinite margin, where the difference is NaN.
    probability[i] = margins[i] === largest ? 1 : Math.exp(margins[i] - largest);
    total += probability[i];
  }
  for (let i = start; i < end; i++) probability[i] /= total;
}
