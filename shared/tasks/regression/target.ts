import type { Scores, Target } from '../prediction.ts';

export interface Quantity extends Target {
  task: 'regression';
}

/** One of each a row. `rawPrediction` is on the scale on which explanations add up: before any link is undone. */
export interface QuantityScores extends Scores {
  prediction: Float64Array;
}
