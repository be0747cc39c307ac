import type { FeatureRows } from '../../ml/examples.ts';
import type { Ensemble } from '../../ml/trees/ensemble.ts';
import { ensembleShap } from '../../ml/trees/shap.ts';
import type { Attribution } from '../learner.ts';

/** Explains margin `index`. Where two classes share one margin, `isBinomial`, class 0 has its negative. */
export function treeExplainer(ensemble: Ensemble, { isBinomial = false } = {}) {
  const shap = ensembleShap(ensemble);
  return (features: FeatureRows, row: number, index: number): Attribution => {
    const [margin, sign] = isBinomial ? [0, index === 1 ? 1 : -1] : [index, 1];
    const { expected, values } = shap(features, row, margin);
    return {
      intercept: sign * expected,
      terms: Array.from(values, ([feature, value]) => ({ feature, contribution: sign * value })),
    };
  };
}
