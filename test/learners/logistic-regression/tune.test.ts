import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { heldOutBy } from '../../../shared/ml/tuning/folds.ts';
import { bestThreshold } from '../../../shared/tasks/classification/threshold.ts';
import { drawOf, scoresOf, train } from './support.ts';
import { sparseRow, tabular, wordCounts } from './synthetic.ts';

const TIGHT = { tol: 1e-12 };
const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;

/** Each fold's rows, scored by a model that was trained on the other rows alone. */
async function outOfFold(data, params, folds, isIn = (fold, draw) => draw % folds === fold) {
  const scored = [];
  for (let fold = 0; fold < folds; fold++) {
    const part = (held) => ({
      ...data,
      rows: data.rows.filter((_, i) => isIn(fold, drawOf(i)) === held),
    });
    const { probability, prediction } = scoresOf(await train(part(false), params), part(true));
    scored.push(
      part(true).rows.map(({ label }, i) => ({
        label,
        predicted: prediction[i],
        p: probability.subarray(i * data.classes, (i + 1) * data.classes),
      })),
    );
  }
  return scored;
}

function pairwiseAuc(rows, k) {
  const [inside, outside] = [true, false].map((side) => rows.filter((row) => (row.label === k) === side));
  return mean(inside.flatMap((a) => outside.map((b) => (Math.sign(a.p[k] - b.p[k]) + 1) / 2)));
}

function f1(rows, k) {
  const count = (test) => rows.filter(test).length;
  return (
    (2 * count((row) => row.label === k && row.predicted === k)) /
    (count((row) => row.label === k) + count((row) => row.predicted === k))
  );
}

const overClasses = (metric) => (rows) =>
  rows[0].p.length === 2 ? metric(rows, 1) : mean(rows.map((row) => metric(rows, row.label)));
const METRICS = {
  logLoss: (rows) => mean(rows.map((row) => -Math.log(row.p[row.label]))),
  accuracy: (rows) => mean(rows.map((row) => +(row.label === row.predicted))),
  auc: overClasses(pairwiseAuc),
  f1: overClasses(f1),
};

describe.each([2, 3])('with %i classes', (classes) => {
  const data = tabular({ classes, rows: 150 });
  test.each(Object.keys(METRICS))('%s is that of separate fits on the other folds', async (metric) => {
    const tune = { grid: { regParam: [0.001, 0.1], elasticNetParam: [0, 0.5] }, folds: 3, metric };
    const { tuning, params, objective } = await train(data, TIGHT, { tune });
    expect(tuning.candidates).toHaveLength(4);
    for (const candidate of tuning.candidates) {
      const expected = (await outOfFold(data, { ...TIGHT, ...candidate.params }, 3)).map(METRICS[metric]);
      expect(candidate.foldScores).toEqual(expected.map((score) => expect.closeTo(score, 7)));
      expect(candidate.score).toBeCloseTo(mean(expected), 7);
    }
    const scores = tuning.candidates.map((candidate) => candidate.score);
    const best = tuning.candidates[tuning.best];
    expect(best.score).toBe(metric === 'logLoss' ? Math.min(...scores) : Math.max(...scores));
    expect(params).toMatchObject(best.params);
    expect(objective).toBe((await train(data, { ...TIGHT, ...best.params })).objective);
  });
});

describe('any parameter is scored as a separate fit would be', () => {
  const data = tabular({ rows: 90 });
  test.each([
    [{ maxIter: [0, 1], regParam: [0.3, 0.01] }, {}, 'logLoss', 4],
    [{ tol: [0.5, 1e-12] }, {}, 'logLoss', 2],
    [{ threshold: [0.2, 0.7] }, TIGHT, 'f1', 2],
    [
      {
        thresholds: [
          [1, 4],
          [4, 1],
          [1, 4],
        ],
      },
      TIGHT,
      'accuracy',
      2,
    ],
    [{ family: ['binomial', 'multinomial'] }, { ...TIGHT, regParam: 0.3 }, 'logLoss', 2],
  ])('%j', async (grid, given, metric, count) => {
    const { tuning } = await train(data, given, { tune: { grid, numFolds: 2, metricName: metric } });
    expect(tuning.candidates).toHaveLength(count);
    expect(tuning.candidates[0].score).not.toBe(tuning.candidates.at(-1).score);
    for (const { params, foldScores } of tuning.candidates) {
      const expected = (await outOfFold(data, { ...given, ...params }, 2)).map(METRICS[metric]);
      expect(foldScores).toEqual(expected.map((score) => expect.closeTo(score, 7)));
    }
  });

  test.each([
    [{ trainRatio: 0.6 }, 1],
    [{ seed: 7 }, 2],
  ])('with %j', async (keys, folds) => {
    const tune = {
      grid: { regParam: [0.1] },
      metricName: 'areaUnderROC',
      ...keys,
      ...(keys.seed && { folds }),
    };
    const { tuning } = await train(data, TIGHT, { tune });
    const isIn = (fold, draw) => heldOutBy({ ...keys, folds }, fold)(draw);
    const scored = await outOfFold(data, { ...TIGHT, regParam: 0.1 }, folds, isIn);
    expect(tuning).toMatchObject({ metric: 'auc', rows: scored.flat().length });
    expect(tuning.candidates[0].foldScores).toEqual(
      scored.map((rows) => expect.closeTo(METRICS.auc(rows), 7)),
    );
  });
});

test('a candidate that the classes rule out is refused before any is fitted', async () => {
  const tune = { grid: { family: ['multinomial', 'binomial'] } };
  const onStep = (name) => expect(name).toBe('learn.tune.plan');
  await expect(train(tabular({ classes: 3, rows: 30 }), {}, { tune, onStep })).rejects.toThrow(
    'family: binomial needs two classes',
  );
});

test('copies of a row share a fold, so memorizing them earns nothing', async () => {
  const rows = Array.from({ length: 300 }, (_, i) => ({
    indices: [i % 100],
    values: [1],
    label: drawOf(1000 + (i % 100)) % 2,
    draw: drawOf(i % 100),
  }));
  const { tuning } = await train(
    { size: 100, classes: 2, rows },
    {},
    { tune: { grid: { regParam: [0.01] }, metric: 'auc' } },
  );
  expect(tuning.candidates[0].score).toBe(0.5);
});

test.each([
  ['dense', tabular(), {}],
  ['wide', wordCounts({ rows: 500 }), {}],
  ['wide and unstandardized', wordCounts({ rows: 500 }), { standardization: false }],
])('the automatic grid brackets the best penalty for %s data', async (_, data, params) => {
  const { tuning } = await train(data, { ...params, maxIter: 30 }, { tune: { folds: 3 } });
  expect(tuning.best).toBeGreaterThan(0);
  expect(tuning.best).toBeLessThan(tuning.candidates.length - 1);
});

test('on many rows the automatic grid ends soon after its best', async () => {
  const { tuning } = await train(wordCounts({ rows: 10_000, words: 5 }), {}, { tune: { folds: 2 } });
  expect(tuning.candidates.length - 1 - tuning.best).toBeOneOf([1, 2]);
});

test('the automatic grid takes no more rows than it needs', async () => {
  const rows = Array.from({ length: 101_000 }, (_, i) => sparseRow([i % 3], +(i % 6 > 3)));
  const { tuning } = await train({ size: 1, classes: 2, rows }, {}, { tune: { folds: 2 } });
  expect(Math.abs(tuning.rows - 50_000)).toBeLessThan(1000);
});

test('data that does not fit is tuned on a sample that stands for it, then fitted whole', async () => {
  const data = tabular({ rows: 12_000 });
  for (const [i, row] of data.rows.entries()) if (i % 4 > 0) row.label = 0;
  const tune = { grid: { regParam: [10, 0.001] }, metric: 'accuracy', threshold: 'f1' };
  const whole = await train(data, {}, { tune });
  const sampled = await train(data, {}, { tune, sharded: true, shards: 5 });
  expect([whole.tuning.rows, whole.rounds]).toEqual([12_000, 0]);
  expect(sampled.tuning.rows).toBeLessThan(2200);
  expect(sampled.rounds).toBeGreaterThan(0);
  expect(sampled.tuning.candidates[0].score).toBeCloseTo(whole.tuning.candidates[0].score, 1);
  expect(sampled.params.threshold).toBeCloseTo(whole.params.threshold, 1);
});

test.each([
  [1, 'f1'],
  [0, 'f1'],
  [0, { cost: { falsePositive: 1, falseNegative: 6 } }],
])('with positive %i, the threshold for %j is the best on out-of-fold rows', async (positive, threshold) => {
  const data = tabular();
  const training = await train(data, { regParam: 0.02, ...TIGHT }, { tune: { threshold }, positive });
  const rows = (await outOfFold(data, { regParam: 0.02, ...TIGHT }, 5)).flat();
  const merit = (bar) => {
    const decided = rows.map((row) => ({
      ...row,
      predicted: row.p[positive] > bar ? positive : 1 - positive,
    }));
    if (threshold === 'f1') return f1(decided, positive);
    return -mean(decided.map((row) => (row.predicted === row.label ? 0 : row.label === positive ? 6 : 1)));
  };
  expect(training.params.regParam).toBe(0.02);
  expect(merit(training.params.threshold)).toBe(
    Math.max(merit(0), ...rows.map((row) => merit(row.p[positive]))),
  );
  expect(training.state.threshold).toBeCloseTo(
    positive ? training.params.threshold : 1 - training.params.threshold,
    12,
  );
});

test('no threshold costs less than the chosen one, with ties among the scores', () => {
  const scores = fc.array(fc.integer({ min: 1, max: 8 }).map((eighths) => eighths / 8));
  const property = fc.property(
    scores,
    scores,
    fc.integer({ min: 1, max: 4 }),
    (positives, negatives, weight) => {
      const cost = (bar) =>
        2 * positives.filter((p) => p <= bar).length + weight * negatives.filter((p) => p > bar).length;
      const sides = { positives: Float64Array.from(positives), negatives: Float64Array.from(negatives) };
      const chosen = bestThreshold(
        [sides],
        { cost: { falsePositive: 1, falseNegative: 2 } },
        { positive: 1, negative: weight },
      );
      expect(cost(chosen)).toBe(Math.min(...[0, ...positives, ...negatives].map(cost)));
    },
  );
  fc.assert(property, { seed: 1 });
});

test('folds that lack a class are left out, and having no other is refused', async () => {
  const rowsWith = (draws) => ({
    size: 1,
    classes: 2,
    rows: draws.map((draw, i) => ({ ...sparseRow([i], i % 2), draw })),
  });
  const { tuning } = await train(rowsWith([0, 0, 1, 1, 2]), {}, { tune: { metric: 'auc' } });
  expect(tuning.candidates[0].foldScores).toHaveLength(2);
  await expect(train(rowsWith([0, 0]), {}, { tune: {} })).rejects.toMatchObject({ code: 'too-few-rows' });
});
