import fc from 'fast-check';
import { beforeEach, expect, test, vi } from 'vitest';
import { conjugateGradientsInWasm } from '../../../shared/ml/linear/conjugate-gradients-in-wasm.ts';
import { sumShards } from '../../../shared/ml/losses/loss.ts';
import { judge } from './oracle.ts';
import { drawOf, scoresOf, train } from './support.ts';
import { sparseRow, tabular, weighted, wordCounts } from './synthetic.ts';

vi.mock('../../../shared/ml/linear/conjugate-gradients-in-wasm.ts', { spy: true });
vi.mock('../../../shared/ml/losses/loss.ts', { spy: true });
beforeEach(() => vi.clearAllMocks());

const AUTOMATIC = { standardization: false, maxIter: 300 };
const products = () =>
  vi.mocked(conjugateGradientsInWasm).mock.results.reduce((total, { value }) => total + value.steps, 0);

/** Each number with its bins, as automatic stages make them. The bins nearly add up to it. */
const withBins = (cells) => [
  ...cells,
  ...cells
    .slice(0, 4)
    .flatMap((cell) => Array.from({ length: 30 }, (_, bin) => +(Math.floor(4 * cell + 12) === bin))),
];

test('a ridge fit with many coefficients meets the conditions for an optimum', async () => {
  const shape = fc.record({
    seed: fc.nat(1000),
    classes: fc.integer({ min: 2, max: 9 }),
    scale: fc.constantFrom(1, 1e-6, 1e9),
    offset: fc.constantFrom(0, 1000),
    hasWeights: fc.boolean(),
  });
  const paramSets = fc.record({
    regParam: fc.constantFrom(1e-5, 0.01, 10),
    fitIntercept: fc.boolean(),
    standardization: fc.boolean(),
  });
  const property = fc.asyncProperty(
    shape,
    paramSets,
    async ({ scale, offset, hasWeights, ...size }, params) => {
      const reshape = ([a, b, ...others]) => [(a + offset) * scale, 7, ...withBins([a, b, b, ...others])];
      const plain =
        size.classes < 7
          ? wordCounts({ ...size, rows: 80, words: 50, vocabulary: 5000, size: 8192 })
          : tabular({ ...size, rows: 150, reshape });
      const data = hasWeights ? weighted(plain) : plain;
      const training = await train(data, { ...params, tol: 1e-12 });
      const { objective, violation } = judge(data, training, params);
      expect(training).toMatchObject({ converged: true, objective: expect.closeTo(objective, 9) });
      expect(training.state.solver).toBe('newton-cg');
      expect(violation).toBeLessThan(1e-6);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 8, endOnFailure: true });
});

test.each([
  ['numbers with their bins', tabular({ rows: 800, classes: 7, reshape: withBins }), 14],
  ['far more words than rows', wordCounts({ rows: 150, classes: 12, size: 4096 }), 8],
])('a tuning candidate takes few passes on %s', async (_, data, most) => {
  const { tuning } = await train(data, AUTOMATIC, { tune: { folds: 2 } });
  const fits = 2 * tuning.candidates.length + 1;
  expect(products() / fits).toBeLessThan(most);
  expect(vi.mocked(sumShards).mock.calls.length / fits).toBeLessThan(4.5);
});

test('the automatic grid scores its candidates within 0.5% of converged fits', async () => {
  const data = tabular({ rows: 400, classes: 4, reshape: withBins });
  const { tuning } = await train(data, AUTOMATIC, { tune: { folds: 2 } });
  const regParam = tuning.candidates.map(({ params }) => params.regParam);
  const exact = await train(data, AUTOMATIC, { tune: { folds: 2, grid: { regParam, tol: [1e-8] } } });
  expect(tuning.best).toBe(exact.tuning.best);
  for (const [i, { score }] of exact.tuning.candidates.entries())
    expect(Math.abs(tuning.candidates[i].score / score - 1)).toBeLessThan(0.005);
});

test('on few rows the automatic grid ends early only where its score has clearly risen', async () => {
  const noise = wordCounts({ rows: 300, size: 4096 });
  for (const [i, row] of noise.rows.entries()) row.label = drawOf(5000 + i) % 2;
  const overfitted = await train(noise, AUTOMATIC, { tune: { folds: 3 } });
  expect(overfitted.tuning.candidates.length).toBeLessThan(9);
  const level = await train(tabular(), AUTOMATIC, { tune: { folds: 3 } });
  expect(level.tuning.candidates).toHaveLength(11);
});

test('a class without rows stays as unlikely as it starts, whatever the penalty', async () => {
  const data = { ...wordCounts({ rows: 100, classes: 3, size: 4096 }), classes: 4 };
  const empty = { size: data.size, rows: [sparseRow([], 0)] };
  for (const regParam of [1, 1e-4]) {
    const { probability } = scoresOf(await train(data, { ...AUTOMATIC, regParam }), empty);
    expect(Math.abs(Math.log10(probability[3]) + 12)).toBeLessThan(1);
  }
});

test('a path with blocks gives the same scores from checkpoints, and from other shards but for rounding', async () => {
  const data = tabular({ rows: 200, classes: 3, reshape: withBins });
  const tune = { folds: 2, grid: { regParam: [1e-2, 1e-3, 1e-4] } };
  const scores = async (options) =>
    (await train(data, AUTOMATIC, { tune, ...options })).tuning.candidates.map(({ score }) => score);
  const expected = await scores({});
  const { calls } = vi.mocked(conjugateGradientsInWasm).mock;
  expect(calls.some(([, , , { factors }]) => factors.length > 0)).toBe(true);
  expect(await scores({ stepMilliseconds: 0 })).toEqual(expected);
  expect(await scores({ shards: 5 })).toEqual(expected.map((score) => expect.closeTo(score, 7)));
});
