// From the solver's answer to what a model stores.

import { centre } from '../../ml/linalg/vectors.ts';
import type { Problem } from '../../ml/linear/problem.ts';
import type { Iterate } from '../../ml/linear/solver.ts';
import { toDataScale } from '../../ml/linear/space.ts';
import { decisionRule } from '../common/decision-rule.ts';
import type { Classifier } from './classifier.ts';
import type { LogisticFit } from './params.ts';

/** The standard deviation of each of `classifier.features`. */
export type FeatureScales = number[];

export function modelAt(
  { space, l1, stratumWeights, method }: Problem,
  { point }: Pick<Iterate, 'point'>,
  { params, target }: LogisticFit,
): { state: Classifier; details: FeatureScales } {
  const { margins, numFeatures, features, shifts, scales } = space;
  const values = toDataScale(space, point);
  const intercepts = values.length - margins;
  // Adding one number to every class's margin changes no probability. Spark picks the sum of 0.
  if (margins > 1 && !l1)
    for (let start = 0; start < intercepts; start += margins) centre(values, start, margins);

  const slotOf = new Int32Array(numFeatures).fill(-1);
  for (let slot = 0; slot < features.length; slot++) {
    let isUsed = false;
    for (let k = 0; k < margins; k++) {
      values[intercepts + k] -= values[slot * margins + k] * shifts[slot];
      isUsed ||= values[slot * margins + k] !== 0;
    }
    if (isUsed) slotOf[features[slot]] = slot;
  }
  if (margins > 1) centre(values, intercepts, margins);

  const ascending: number[] = [];
  for (let feature = 0; feature < numFeatures; feature++) if (slotOf[feature] >= 0) ascending.push(feature);
  const family = margins === 1 ? 'binomial' : 'multinomial';
  const classifier: Classifier = {
    family,
    solver: params.solver === 'auto' ? method : params.solver,
    numFeatures,
    numClasses: stratumWeights.length,
    features: ascending,
    coefficients: Array.from({ length: margins }, (_, k) => {
      const line = new Array<number>(ascending.length);
      for (let i = 0; i < line.length; i++) line[i] = values[slotOf[ascending[i]] * margins + k];
      return line;
    }),
    intercepts: Array.from(values.subarray(intercepts)),
    ...decisionRule(margins, params, target.positive),
  };
  return { state: classifier, details: ascending.map((feature) => 1 / scales[slotOf[feature]]) };
}
