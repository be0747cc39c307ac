// Against the answers of real Spark and SciPy that test/spark/regression.test.ts recorded.
import { expect, test } from 'vitest';
import { normalCdf, normalQuantile, twoSidedP } from '../../shared/ml/distributions.ts';
import { recorded } from '../support/recorded.ts';
import { CASES, expectSparksFit, largestRelativeError } from './regression-cases.ts';

const { fits, tails } = recorded('regression');

test.each(Object.keys(CASES))("%s has Spark's predictions and estimates", (name) =>
  expectSparksFit(name, fits[name]),
);

test("tail probabilities are SciPy's, however small", () => {
  for (const [z, probability] of tails.normal) {
    expect(largestRelativeError([normalCdf(z)], [probability])).toBeLessThan(1e-12);
    if (z <= 3) expect(normalQuantile(probability)).toBeCloseTo(z, 11);
  }
  for (const [t, freedom, probability] of tails.student)
    expect(largestRelativeError([twoSidedP(t, freedom)], [probability])).toBeLessThan(1e-8);
});
