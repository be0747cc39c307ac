import type { Sampling } from '../../ml/trees/rounds/batch-booster.ts';

/** What the report needs besides the model. */
export interface BoostedDetails {
  /** Of the features that were split. */
  gains: [feature: number, gain: number][];
  /** With early stopping: the rows held out, their least mean loss, and the iterations that were tried. */
  heldOut?: { rows: number; loss: number; iterations: number };
  /** Where it was fitted in rounds. */
  sampling?: Sampling;
}
