import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sortedCopy } from '../../../shared/ml/sort.ts';
import { areaUnderRoc } from '../../../shared/tasks/classification/ranking/auc.ts';

const score = fc.oneof(
  fc.double({ noNaN: true }),
  fc.integer({ min: -3, max: 3 }),
  fc.integer({ min: -200, max: 200 }).map((step) => Math.sign(step) + step * 1e-12),
  fc.integer({ min: 0, max: 9000 }).map((step) => 2 + step * 1e-7),
);
const scores = (minLength, maxLength) =>
  fc.array(score, { minLength, maxLength, size: 'max' }).map((values) => Float64Array.from(values));
const unsigned = (values) => values.map((value) => value + 0);

test('sorts as the engine does, near-ties and infinities included', () => {
  fc.assert(
    fc.property(scores(0, 2000), (values) => {
      expect(unsigned(sortedCopy(values))).toEqual(unsigned(values.toSorted()));
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('the area is the share of pairs in the right order, a tie counting half', () => {
  fc.assert(
    fc.property(scores(1, 700), scores(1, 700), (positives, negatives) => {
      let wins = 0;
      for (const p of positives) for (const n of negatives) wins += p === n ? 0.5 : Number(p > n);
      expect(areaUnderRoc(positives, negatives)).toBe(wins / (positives.length * negatives.length));
    }),
    { seed: 2, numRuns: 20 },
  );
});
