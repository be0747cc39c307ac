import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { judge } from './oracle.ts';
import { largestDifference, scoresOf, train } from './support.ts';
import { sparseRow, tabular, weighted, wordCounts } from './synthetic.ts';

const TIGHT = { maxIter: 1000, tol: 1e-12 };
const probabilities = (training, data) => scoresOf(training, data).probability;

test('every fit meets the conditions for an optimum, and reports its objective', async () => {
  const shape = fc.record({
    seed: fc.nat(1000),
    rows: fc.integer({ min: 30, max: 120 }),
    classes: fc.integer({ min: 2, max: 4 }),
    scale: fc.constantFrom(1, 1e-6, 1e9),
    offset: fc.constantFrom(0, 10),
    isWide: fc.constantFrom(false, false, false, true),
    hasWeights: fc.boolean(),
  });
  const paramSets = fc.record({
    regParam: fc.constantFrom(0, 1e-3, 0.1, 10),
    elasticNetParam: fc.constantFrom(0, 0.5, 1),
    fitIntercept: fc.boolean(),
    standardization: fc.boolean(),
  });
  const property = fc.asyncProperty(
    shape,
    paramSets,
    async ({ scale, offset, isWide, hasWeights, ...size }, params) => {
      const reshape = ([a, b, ...others]) => [(a + offset) * scale, b, b, ...others];
      const plain = isWide ? wordCounts({ ...size, vocabulary: 1000 }) : tabular({ ...size, reshape });
      const data = hasWeights ? weighted(plain) : plain;
      fc.pre(new Set(data.rows.filter((row) => row.weight !== 0).map((row) => row.label)).size > 1);
      const training = await train(data, { ...params, ...TIGHT });
      const { objective, violation } = judge(data, training, params);
      expect(training.objective).toBeCloseTo(objective, 9);
      expect(violation).toBeLessThan(isWide ? 1e-4 : 1e-6);
      expect(training.converged).toBe(true);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 25, endOnFailure: true });
});

test.each([false, true])(
  'a feature far from 0 gives the model that it gives near 0, sharded: %s',
  async (sharded) => {
    const shifted = (by) => tabular({ reshape: ([a, ...others]) => [Math.round(a * 4) + by, ...others] });
    const near = await train(shifted(100), {});
    const far = await train(shifted(1.6e9), {}, { sharded });
    expect(far.objective).toBeCloseTo(near.objective, 12);
    expect(
      largestDifference(probabilities(far, shifted(1.6e9)), probabilities(near, shifted(100))),
    ).toBeLessThan(1e-6);
  },
);

test('a constant column gets no coefficient, whatever its size and the weights', async () => {
  const data = weighted(tabular({ reshape: (cells) => [0.1, 1e200, 0, ...cells] }));
  for (const fitIntercept of [true, false]) {
    const { state: classifier } = await train(data, { fitIntercept }, { sharded: true, shards: 3 });
    expect(classifier.features).toEqual([3, 4, 5, 6, 7, 8, 9]);
  }
});

test('without features the model is the share of each class', async () => {
  const data = { size: 1000, classes: 2, rows: [0, 1, 1, 1].map((label) => sparseRow([], label)) };
  const training = await train(data, {}, { shards: 7 });
  expect(training).toMatchObject({ converged: true, state: { features: [] } });
  expect(probabilities(training, data)[1]).toBeCloseTo(0.75, 12);
});

test('featureScales are sample standard deviations', async () => {
  const rows = [
    [1, 0],
    [2, 0],
    [3, 4],
  ].map((cells, i) => sparseRow(cells, i % 2));
  const { details: featureScales } = await train(
    { size: 2, classes: 2, rows },
    { regParam: 1, fitIntercept: false },
  );
  expect(featureScales).toEqual([expect.closeTo(1, 12), expect.closeTo(Math.sqrt(16 / 3), 12)]);
});

test.each([false, true])('balanced classes are a weight column, sharded: %s', async (sharded) => {
  const data = tabular({ classes: 3 });
  const count = (label) => data.rows.filter((row) => row.label === label).length;
  const byHand = { ...data, rows: data.rows.map((row) => ({ ...row, weight: 100 / count(row.label) })) };
  const training = await train(data, { regParam: 0.1, classWeight: 'balanced' }, { sharded });
  expect(judge(byHand, training, { regParam: 0.1 }).violation).toBeLessThan(1e-8);
});

test('a large set starts from a sample and needs few passes, even with a rare class and a rare feature', async () => {
  const data = tabular({
    rows: 110_000,
    reshape: (cells, _, row) => [...cells.slice(0, 3), +(row % 5000 === 1)],
  });
  for (const [i, row] of data.rows.entries()) if (i % 50 > 1) row.label = 0;
  const training = await train(data, {}, { shards: 3 });
  expect(training.iterations).toBeLessThanOrEqual(7);
  expect(judge(data, training, {}).violation).toBeLessThan(1e-6);
});

describe('converged', () => {
  const data = wordCounts();
  test.each([1, 3, 6, 12, 25, 100])(
    'is false only well above the optimum, at maxIter %i',
    async (maxIter) => {
      const optimum = (await train(data, { regParam: 0.01, ...TIGHT })).objective;
      const { objective, converged, iterations, objectiveHistory } = await train(data, {
        regParam: 0.01,
        maxIter,
      });
      if (converged) expect(objective / optimum - 1).toBeLessThan(3e-3);
      else expect(objective / optimum - 1).toBeGreaterThan(3e-4);
      expect(iterations).toBeLessThanOrEqual(maxIter);
      expect(objectiveHistory).toHaveLength(iterations + 1);
      expect(objectiveHistory).toEqual(objectiveHistory.toSorted((a, b) => b - a));
    },
  );
});

describe('threshold speaks of the positive class', () => {
  const data = tabular();
  test.each([
    ['auto', 0],
    ['auto', 1],
    ['multinomial', 0],
    ['multinomial', 1],
  ])('%s, positive %i', async (family, positive) => {
    const { probability, prediction } = scoresOf(
      await train(data, { family, threshold: 0.8 }, { positive }),
      data,
    );
    expect([...prediction].map((k) => k === positive)).toEqual(
      data.rows.map((_, row) => probability[2 * row + positive] > 0.8),
    );
  });

  test.each([0, 1])('and a tie is negative, positive %i', async (positive) => {
    const even = { size: 1, classes: 2, rows: [sparseRow([], 0), sparseRow([], 1)] };
    expect(scoresOf(await train(even, { threshold: 0.5 }, { positive }), even).prediction[0]).toBe(
      1 - positive,
    );
  });
});

describe('gradient descent', () => {
  const solver = 'gradient-descent';
  const data = tabular({ reshape: ([a, ...others]) => [a * 1000 + 5000, 3, ...others] });

  test.each([true, false])(
    'reaches the optimum as an ordinary classifier, fitIntercept: %s',
    async (fitIntercept) => {
      const training = await train(fitIntercept ? data : tabular(), { solver, fitIntercept, maxIter: 600 });
      const { objective, violation } = judge(fitIntercept ? data : tabular(), training, { fitIntercept });
      expect(training).toMatchObject({
        converged: true,
        objective: expect.closeTo(objective, 10),
        state: { solver },
      });
      expect(violation).toBeLessThan(2e-3);
    },
  );

  test('says when it stopped short', async () => {
    expect((await train(data, { solver, maxIter: 2 })).converged).toBe(false);
  });

  test.each([
    [wordCounts(), {}, 'at most 500 features'],
    [data, { maxIter: 1e7 }, 'steps (maxIter)'],
    [data, { stepSize: 1000 }, 'diverged'],
    [tabular({ classes: 3 }), {}, 'needs two classes'],
  ])('refuses what it cannot do (%#)', async (refused, params, message) => {
    await expect(train(refused, { solver, ...params })).rejects.toThrow(message);
  });
});

const three = tabular({ classes: 3 });
const withRows = (change) => ({ ...three, rows: three.rows.map((row) => ({ ...row, ...change(row) })) });
test.each([
  ['binomial for three classes', three, { family: 'binomial' }, 'bad-parameter'],
  ['one threshold for three classes', three, { threshold: 0.4 }, 'bad-parameter'],
  ['too few thresholds', three, { thresholds: [1, 2] }, 'bad-parameter'],
  ['one class', withRows(() => ({ label: 1 })), {}, 'single-class'],
  ['one class with weight', withRows((row) => ({ weight: +(row.label === 1) })), {}, 'single-class'],
  ['huge weights', withRows(() => ({ weight: 1e200 })), {}, 'bad-weights'],
  ['huge values', withRows((row) => ({ values: row.values.map((x) => x * 1e200) })), {}, 'feature-overflow'],
  [
    'too many coefficients',
    { ...wordCounts({ vocabulary: 1e5, words: 100 }), classes: 1000 },
    {},
    'too-many-coefficients',
  ],
])('%s is refused', async (_, data, params, code) => {
  await expect(train(data, params)).rejects.toMatchObject({ name: 'UserError', code });
});
