import type { FeatureRows } from '../../ml/examples.ts';
import type { Attribution } from '../learner.ts';
import type { Classifier } from './classifier.ts';

/** A binomial model has one margin, for class 1. That of class 0 is its negative. */
export function classifierExplainer({ family, features, coefficients, intercepts }: Classifier) {
  const slots = new Map(features.map((feature, slot) => [feature, slot]));
  return ({ offsets, indices, values }: FeatureRows, row: number, index: number): Attribution => {
    const [margin, sign] = family === 'binomial' ? [0, index === 1 ? 1 : -1] : [index, 1];
    const terms: Attribution['terms'] = [];
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const slot = slots.get(indices[at]);
      if (slot !== undefined)
        terms.push({ feature: indices[at], contribution: sign * coefficients[margin][slot] * values[at] });
    }
    return { intercept: sign * intercepts[margin], terms };
  };
}
