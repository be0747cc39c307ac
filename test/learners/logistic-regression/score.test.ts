import { expect, test } from 'vitest';
import { compileScorer } from '../../../shared/learners/registry.ts';
import { vectorsOf } from './support.ts';
import { sparseRow } from './synthetic.ts';

const binomial = {
  family: 'binomial',
  numFeatures: 3,
  numClasses: 2,
  features: [0, 2],
  coefficients: [[1, -2]],
  intercepts: [0],
};
const multinomial = {
  ...binomial,
  family: 'multinomial',
  numClasses: 3,
  coefficients: [
    [1, 0],
    [0, 1],
    [0, 0],
  ],
  intercepts: [0, 0, 0],
};

/** Through JSON, as a stored model comes back. */
const score = (classifier, ...rows) =>
  compileScorer({ type: 'LogisticRegression', state: JSON.parse(JSON.stringify(classifier)) })(
    vectorsOf({ size: 3, rows: rows.map((cells) => sparseRow(cells, 0)) }),
  );

test('a binomial row gets [−margin, margin] and its logistic', () => {
  const { rawPrediction, probability, prediction } = score(
    { ...binomial, intercepts: [Math.log(3)] },
    [2, 9, 1],
  );
  expect(rawPrediction[0]).toBeCloseTo(-Math.log(3), 14);
  expect(rawPrediction[1]).toBe(-rawPrediction[0]);
  expect([...probability]).toEqual([expect.closeTo(0.25, 14), expect.closeTo(0.75, 14)]);
  expect([...prediction]).toEqual([1]);
});

test('the threshold applies to the probability, strictly', () => {
  // A margin of 0.7 is a probability of 0.668, and one of 0.5 is 0.622.
  expect([...score({ ...binomial, threshold: 0.69 }, [0.7, 0, 0]).prediction]).toEqual([0]);
  expect([...score({ ...binomial, threshold: 0.6 }, [0.5, 0, 0]).prediction]).toEqual([1]);
  expect([...score(binomial, [0, 0, 0]).prediction]).toEqual([0]);
  expect([...score({ ...binomial, threshold: 0 }, [-1e4, 0, 0]).prediction]).toEqual([1]);
  expect([...score({ ...binomial, threshold: 1 }, [1e4, 0, 0]).prediction]).toEqual([0]);
});

test('extreme margins give probabilities, and small ones keep their digits', () => {
  expect([...score(binomial, [1e300, 0, 0], [0, 0, 1e308]).probability]).toEqual([0, 1, 1, 0]);
  expect(score(binomial, [100, 0, 0]).probability[0] / Math.exp(-100)).toBeCloseTo(1, 14);
  expect([...score(multinomial, [1e300, 0, -1e300]).probability]).toEqual([1, 0, 0]);
});

test('a multinomial row takes the largest probability ÷ threshold, and the first of a tie', () => {
  const row = [Math.log(5), 0, Math.log(4)];
  expect([...score(multinomial, row).probability]).toEqual([0.5, 0.4, 0.1].map((p) => expect.closeTo(p, 14)));
  expect([...score(multinomial, row, [0, 0, 0]).prediction]).toEqual([0, 0]);
  expect([...score({ ...multinomial, thresholds: [0.6, 0.3, 0.1] }, row).prediction]).toEqual([1]);
  expect([...score({ ...multinomial, thresholds: [1, 1, 0] }, row).prediction]).toEqual([2]);
});

test('vectors of another size are refused', () => {
  expect(() => score({ ...binomial, numFeatures: 4 }, [1, 2, 3])).toThrow('takes 4 features but got 3');
});
