import type { Labels } from '../data/prepare/labels.ts';

/** What one model predicts, as it is stored. A task adds its own keys. */
export interface Target {
  task: string;
}

/** A learner's output for some rows. A task may ask for more. */
export interface Scores {
  /** Encoded as the labels are. */
  prediction: Labels;
  /** `scoresPerRow` numbers a row. Explanations add up to these. */
  rawPrediction: Float64Array;
}

/** Spark's `featuresCol` and its like: those that every model has, the task's `outputColumns`, and any `offset`. */
export type Columns = Record<'features' | 'label' | 'prediction', string> & Record<string, string>;
