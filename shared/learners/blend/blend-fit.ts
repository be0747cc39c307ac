// What the steps of a blend's fit share.

import type { Examples } from '../../ml/examples.ts';
import type { Objective } from '../../ml/losses/boosting.ts';
import type { SelectionFit } from '../../ml/selector.ts';
import type { Fit } from '../../ml/training.ts';
import type { Scores, Target } from '../../tasks/prediction.ts';
import type { CommonParams, Learner, LearnerTraining } from '../learner.ts';
import type { BlendState, LinearTerms } from './state.ts';

export type BlendFit = SelectionFit<CommonParams, Target>;

export interface LinearPart extends LinearTerms {
  intercepts: number[];
}

/** What sets the blend of one task apart. */
export interface Members {
  linear: LearnerTraining;
  linearName: string;
  /** Of the linear learner's state. */
  linearPart(state: unknown): LinearPart;
  boosted: { type: string; learner: Learner };
  objective(fit: BlendFit): Objective;
  scoresOf(margins: Float64Array, width: number): Scores;
  decisionRule?(fit: BlendFit): Pick<BlendState, 'threshold' | 'thresholds'>;
}

export const linearFit = ({ key, sets, params, target }: BlendFit): Fit<CommonParams, Target> => ({
  ...{ key, params, target },
  examples: sets.base,
});

/** The rows with the weights that every member gives them, and the margins of a model without features. */
export function weighRows(members: Members, fit: BlendFit, rows: Examples) {
  const weighed = members.linear.weigh?.(rows, linearFit(fit)) ?? rows;
  const weights = weighed.weights ?? new Float64Array(rows.labels.length).fill(1);
  const prior = members.objective(fit).start(Float64Array.from(rows.labels), weights);
  return { rows: { ...weighed, weights }, prior };
}
