// What the linear regressors say of a fit, for the summary and the report.

import { strongestCoefficients } from '../../ml/linear/importances.ts';
import type { Estimate, Inference } from '../../ml/linear/inference.ts';
import type { LinearParams } from '../../ml/linear/problem.ts';
import type { Space } from '../../ml/linear/space.ts';
import { originalScale } from '../../ml/linear/space.ts';
import type { Training } from '../../ml/training.ts';
import { count } from '../../words.ts';
import type { Facts, Importance } from '../learner.ts';
import { fitFacts } from './fit-facts.ts';
import type { LinearPredictor } from './linear-predictor.ts';

export interface PredictorDetails {
  /** The standard deviation of each of the state's `features`. */
  scales: number[];
  inference: Inference;
  /** What a coefficient adds to, such as "the prediction". */
  margin: string;
}

export type PredictorTraining<Params extends LinearParams = LinearParams> = Training<
  Params,
  LinearPredictor,
  PredictorDetails
>;

export interface PredictorImportance extends Importance {
  coefficient: number;
  estimate?: Estimate;
  /** The same for all: what they add to, and why they have no estimates. */
  margin: string;
  whyNot?: string;
}

/** `unit` is what a margin of 1 in the solver stands for, and `origin` what one of 0 does. */
export function predictorAt(space: Space, point: Float64Array, { unit = 1, origin = 0 } = {}) {
  const { slots, features, coefficients, intercept } = originalScale(space, point);
  const predictor: LinearPredictor = {
    numFeatures: space.numFeatures,
    features,
    coefficients: coefficients.map((coefficient) => unit * coefficient),
    intercept: origin + unit * intercept,
  };
  return { predictor, scales: slots.map((slot) => 1 / space.scales[slot]) };
}

export function predictorImportances(
  { state, details }: PredictorTraining,
  most: number,
): PredictorImportance[] {
  const { scales, inference, margin } = details;
  const { estimates = [], whyNot }: { estimates?: Estimate[]; whyNot?: string } = inference;
  const strongest = strongestCoefficients({ ...state, coefficients: [state.coefficients] }, scales, most);
  return strongest.map((strong) => ({
    ...strong,
    estimate: estimates.find(({ feature }) => feature === strong.feature),
    margin,
    whyNot,
  }));
}

export function predictorSummary(
  { details: { inference } }: PredictorTraining,
  namesOf: (features: number[]) => string[],
) {
  if ('whyNot' in inference) return {};
  const names = namesOf(inference.estimates.flatMap(({ feature }) => feature ?? []));
  return {
    coefficients: inference.estimates.map((estimate, at) => ({
      ...estimate,
      feature: names[at] ?? '(Intercept)',
    })),
  };
}

export function predictorFacts(training: PredictorTraining): Facts {
  const {
    state,
    details: { inference },
  } = training;
  return {
    ...fitFacts(training),
    Intercept: state.intercept,
    'Residual degrees of freedom': 'freedom' in inference ? count(inference.freedom) : undefined,
  };
}
