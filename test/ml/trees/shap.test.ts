import { expect, test } from 'vitest';
import { ensembleShap } from '../../../shared/ml/trees/shap.ts';
import { seededRandom } from '../../support/synthetic.ts';
import { plainMargin, randomEnsemble, randomRows, sparseRows } from './random-ensembles.ts';

const factorial = (n) => (n > 1 ? n * factorial(n - 1) : 1);

/** By their definition, over every subset of the features. */
function shapleyValues(ensemble, row, margin) {
  const worth = Array.from({ length: 2 ** row.length }, (_, subset) =>
    plainMargin(ensemble, row, margin, (feature) => (subset >> feature) & 1),
  );
  const values = row.map((_, feature) =>
    worth.reduce((sum, without, subset) => {
      const size = subset.toString(2).replaceAll('0', '').length;
      const weight = (factorial(size) * factorial(row.length - size - 1)) / factorial(row.length);
      return sum + weight * (worth[subset | (1 << feature)] - without);
    }, 0),
  );
  return [worth[0], ...values];
}

test.each([1, 2, 3, 4])('TreeSHAP gives the Shapley values, seed %i', (seed) => {
  const random = seededRandom(seed);
  const ensemble = randomEnsemble(random, { trees: 5, splits: 20, margins: 2 });
  const rows = randomRows(random, 4);
  for (const [at, row] of rows.entries()) {
    const { expected, values } = ensembleShap(ensemble)(sparseRows(rows), at, at % 2);
    expect([expected, ...row.map((_, feature) => values.get(feature) ?? 0)]).toEqual(
      shapleyValues(ensemble, row, at % 2).map((value) => expect.closeTo(value, 12)),
    );
  }
});
