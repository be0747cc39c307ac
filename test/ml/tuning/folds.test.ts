import fc from 'fast-check';
import { expect, test } from 'vitest';
import { heldOutBy } from '../../../shared/ml/tuning/folds.ts';

const ROWS = 4000;
/** The lowest twentieth of the range, as a subsample has them. */
const DRAWS = Array.from({ length: ROWS }, (_, i) => Math.floor((i * 2 ** 32) / (20 * ROWS)));
const share = (test) => DRAWS.filter(test).length / ROWS;
const seeds = fc.maxSafeInteger();
const RUNS = { seed: 1, numRuns: 20 };

test('trainRatio holds out the rest, of a subsample too', () => {
  const property = fc.property(
    fc.integer({ min: 1, max: 19 }),
    fc.option(seeds, { nil: undefined }),
    (twentieths, seed) => {
      const trainRatio = twentieths / 20;
      expect(Math.abs(share(heldOutBy({ folds: 1, trainRatio, seed }, 0)) - (1 - trainRatio))).toBeLessThan(
        0.03,
      );
    },
  );
  fc.assert(property, RUNS);
});

test('a seed deals each row into one of equal folds, regardless of any other seed', () => {
  const property = fc.property(seeds, fc.constantFrom(1, 2 ** 32), (seed, step) => {
    const folds = [0, 1, 2].map((fold) => heldOutBy({ folds: 3, seed }, fold));
    const other = heldOutBy({ folds: 3, seed: seed - Math.sign(seed || 1) * step }, 0);
    expect(share((draw) => folds.filter((isIn) => isIn(draw)).length === 1)).toBe(1);
    for (const isIn of folds)
      expect(Math.abs(share((draw) => isIn(draw) && other(draw)) - 1 / 9)).toBeLessThan(0.025);
  });
  fc.assert(property, RUNS);
});
