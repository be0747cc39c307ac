import { expect, test } from 'vitest';
import { absolute, logLoss, poisson, quantile, squared } from '../../../shared/ml/losses/boosting.ts';
import { weightedQuantile } from '../../../shared/ml/losses/quantile.ts';
import { takeExamples } from '../../../shared/ml/sample.ts';
import { binExamples } from '../../../shared/ml/trees/bin-examples.ts';
import { Booster } from '../../../shared/ml/trees/booster.ts';
import { BOOSTING_DEFAULTS } from '../../../shared/ml/trees/boosting-params.ts';
import { isWholeEnsemble } from '../../../shared/ml/trees/ensemble.ts';
import { ensembleScorer } from '../../../shared/ml/trees/score.ts';
import { seededRandom } from '../../support/synthetic.ts';
import { featuresOf, mixedTable } from './reference.ts';

const { set, examples } = mixedTable(1500);
const { table, draws } = binExamples([examples], set, BOOSTING_DEFAULTS);
const classes = (count) => examples.labels.map((label) => Math.floor(Math.abs(label) / 2) % count);

function boost(task, params, own = table) {
  const booster = new Booster(
    own,
    { objective: squared, labels: examples.labels, draws, ...task },
    { ...BOOSTING_DEFAULTS, numIterations: 8, minDataPerGroup: 20, catSmooth: 3, ...params },
  );
  while (!booster.isDone) booster.iterate();
  const result = { ...booster.state, margins: [...booster.state.margins], ensemble: booster.ensemble() };
  booster.release();
  return result;
}

const largestGap = (a, b) => Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i])));
const heldOut = new Uint8Array(set.rows).map((_, row) => +(row % 4 === 0));

test.each([
  ['squared error', {}, {}],
  ['two classes, at random', { objective: logLoss(2), labels: classes(2) }, { extraTrees: true }],
  [
    'four classes, bagged',
    { objective: logLoss(4), labels: classes(4) },
    { baggingFraction: 0.6, featureFraction: 0.6 },
  ],
  ['absolute error', { objective: absolute, heldOut }, {}],
  ['Poisson', { objective: poisson, labels: examples.labels.map(Math.abs) }, { lambdaL1: 1 }],
])('the stored trees take every row where training did: %s', (_, task, params) => {
  const { ensemble, margins, losses } = boost(task, params);
  expect(isWholeEnsemble(JSON.parse(JSON.stringify(ensemble)), ensemble.intercepts.length)).toBe(true);
  expect(largestGap(ensembleScorer(ensemble)(examples.features), margins)).toBeLessThan(1e-12);
  expect(losses.at(-1)).toBeLessThan(losses[0]);
  expect(ensemble.trees.some(({ tests }) => tests.some(Array.isArray))).toBe(true);
});

test('the order of the rows changes no split', () => {
  const reversed = takeExamples(examples, [...examples.labels.keys()].reverse());
  const other = binExamples([reversed], set, BOOSTING_DEFAULTS);
  const [margins, params] = [new Float64Array(set.rows), { baggingFraction: 0.7, extraTrees: true }];
  expect(boost({ ...other, margins }, params, other.table).trees).toEqual(boost({ margins }, params).trees);
});

test('a row that is held out or weighs 0 has no effect', () => {
  const labels = examples.labels.map((label, row) => (heldOut[row] ? 1e6 : label));
  const weights = labels.map((_, row) => 1 - heldOut[row]);
  const { trees } = boost({ weights });
  expect(boost({ weights, labels }).trees).toEqual(trees);
  expect(boost({ heldOut, labels }).trees).toEqual(trees);
});

test('a weight of 2 is a repeated row, where no limit counts rows', () => {
  const weights = examples.labels.map((_, row) => 1 + (row % 2));
  const repeated = takeExamples(
    examples,
    [...weights.keys()].flatMap((row) => Array(weights[row]).fill(row)),
  );
  const features = [1, 7, 8, 9];
  const other = binExamples([repeated], { ...set, rows: repeated.labels.length }, BOOSTING_DEFAULTS);
  for (const objective of [squared, quantile(0.7)]) {
    const params = { minDataInLeaf: 0, numLeaves: 5 };
    const plain = boost({ ...other, objective, features }, params, other.table);
    const weighted = boost({ objective, weights, features }, params);
    expect(largestGap(weighted.losses, plain.losses)).toBeLessThan(1e-10);
    expect(weighted.trees[0].covers).toEqual(plain.trees[0].covers);
  }
});

test('stops after so many iterations without a better held-out loss, and keeps the best', () => {
  const { ensemble, best, heldOutLosses, heldOutMargins } = boost(
    { heldOut },
    { numIterations: 500, learningRate: 0.7, earlyStoppingRound: 4 },
  );
  expect([heldOutLosses.length, ensemble.trees.length]).toEqual([best + 5, best]);
  expect(heldOutLosses[best]).toBe(Math.min(...heldOutLosses));
  const scored = ensembleScorer(ensemble)(examples.features).filter((_, row) => heldOut[row]);
  expect(largestGap(scored, heldOutMargins)).toBeLessThan(1e-12);
  const errors = examples.labels
    .filter((_, row) => heldOut[row])
    .map((label, i) => (label - scored[i]) ** 2 / 2);
  expect(heldOutLosses[best]).toBeCloseTo(errors.reduce((a, b) => a + b) / errors.length, 10);
});

test('goes on from given margins as it would have', () => {
  const { margins } = boost({}, { numIterations: 5 });
  const rest = boost({ margins: Float64Array.from(margins) }, { numIterations: 3 });
  expect([rest.intercepts, rest.trees]).toEqual([[0], boost({}).trees.slice(5)]);
});

test('keeps to its limits', () => {
  const treesOf = (params, task) => boost(task, params).trees;
  const leavesOf = (params) => Math.max(...treesOf(params).map(({ leaves }) => leaves.length));
  expect([leavesOf({ numLeaves: 7 }), leavesOf({ maxDepth: 2 })]).toEqual([7, 4]);
  expect(Math.min(...treesOf({ minDataInLeaf: 90 }).flatMap(({ covers }) => covers))).toBe(90);
  expect(Math.min(...boost({}, { minGainToSplit: 60 }).gains.flat())).toBeGreaterThan(60);
  expect(Math.max(...treesOf({ maxDeltaStep: 0.5 }).flatMap(({ leaves }) => leaves.map(Math.abs)))).toBe(
    0.05,
  );
  expect(new Set(treesOf({}, { features: [0, 5] }).flatMap(({ features }) => features))).toEqual(
    new Set([0, 5]),
  );
  for (const { features } of treesOf({ featureFraction: 0.2 }))
    expect(new Set(features).size).toBeLessThan(4);
  const bags = treesOf({ baggingFraction: 0.5, baggingFreq: 2 }).map(({ covers }) =>
    covers.reduce((a, b) => a + b),
  );
  expect([bags[0] === bags[1], bags[1] === bags[2], Math.round(bags[0] / 150)]).toEqual([true, false, 5]);
  expect(treesOf({ baggingFraction: 0.5, seed: 1 })).not.toEqual(treesOf({ baggingFraction: 0.5 }));
});

test('sends missing values where they fit best, and with most rows where training had none', () => {
  const answers = (values, labelOf) => {
    const shard = {
      features: featuresOf(values.map((x) => [x])),
      labels: Float64Array.from(values, labelOf),
      draws: draws.slice(0, values.length),
    };
    const binned = binExamples(
      [shard],
      { rows: values.length, entries: values.length, numFeatures: 1 },
      BOOSTING_DEFAULTS,
    );
    const { ensemble } = boost(binned, { numIterations: 1, learningRate: 1, numLeaves: 2 }, binned.table);
    return Array.from(
      ensembleScorer(ensemble)(featuresOf([[1], [2], [1e9], [Number.NaN]])),
      (x) => Math.round(x) + 0,
    );
  };
  const of = (...pattern) => Array(30).fill(pattern).flat();
  expect(answers(of(1, 2, Number.NaN), (x) => +(x === 2))).toEqual([0, 1, 1, 0]);
  expect(answers(of(1, 2, Number.NaN), (x) => +(x !== 1))).toEqual([0, 1, 1, 1]);
  expect(answers(of(1, 2, Number.NaN), (x) => +Number.isNaN(x))).toEqual([0, 0, 0, 1]);
  expect(answers(of(1, 1, 2), (x) => x)).toEqual([1, 2, 2, 1]);
  expect(answers(of(1, 2, 2), (x) => x)).toEqual([1, 2, 2, 2]);
});

test('parts categories by their mean in one split, with the smaller set on the left', () => {
  const means = [9, 0, 9, 0, 0, 9, 9, 9, 9];
  const values = Array.from({ length: 900 }, (_, row) => row % 9);
  const shard = {
    features: featuresOf(values.map((category) => [category])),
    labels: Float64Array.from(values, (category) => means[category]),
    draws: draws.slice(0, 900),
  };
  const binned = binExamples(
    [shard],
    { rows: 900, entries: 900, numFeatures: 1, arities: { 0: 9 } },
    BOOSTING_DEFAULTS,
  );
  const { trees } = boost(binned, { numIterations: 1, learningRate: 1, numLeaves: 2 }, binned.table);
  // From the mean of 6, shrunk by catl2.
  expect(trees[0]).toMatchObject({
    tests: [[1, 3, 4]],
    covers: [300, 600],
    leaves: [-1800 / 310, 1800 / 610],
  });
});

test.each([
  ['two classes', logLoss(2), 1],
  ['three classes', logLoss(3), 3 / 2],
  ['squared', squared, 1],
  ['Poisson', poisson, Math.exp(0.7)],
  ['absolute', absolute],
  ['quantile', quantile(0.8)],
])('the loss has its derivatives, and is least at its start: %s', (_, objective, curvatureFactor) => {
  const [labels, weights] = [
    Float64Array.of(0, 1, objective.margins > 1 ? 2 : 1),
    Float64Array.of(3, 0.5, 2),
  ];
  const pairs = new Float64Array(6 * objective.margins);
  const lossAt = (margins) => objective.derive(labels, weights, Float64Array.from(margins), pairs);
  const margins = Array.from({ length: 3 * objective.margins }, (_, at) => 2 * Math.cos(2 * at));
  const step = 1e-4;
  const [above, below, at] = [step, -step, 0].map((by) => lossAt(margins.with(0, margins[0] + by)));
  expect(pairs[0]).toBeCloseTo((above - below) / (2 * step), 5);
  if (curvatureFactor)
    expect(pairs[1]).toBeCloseTo((curvatureFactor * (above + below - 2 * at)) / step ** 2, 4);

  const start = objective.start(labels, weights);
  const fromStart = (by) =>
    lossAt(
      Array(3)
        .fill(start.with(0, start[0] + by))
        .flat(),
    );
  expect(fromStart(0)).toBeLessThan(Math.min(fromStart(0.01), fromStart(-0.01)));
});

test('a weighted quantile has the least quantile loss', () => {
  const random = seededRandom(5);
  for (let trial = 0; trial < 200; trial++) {
    const values = new Float64Array(1 + (trial % 23)).map(() => Math.floor(12 * random()));
    const weights = values.map((_, i) => (i === 0 ? 1 : Math.floor(3 * random())));
    const alpha = [0.5, 0.1, 0.75][trial % 3];
    const loss = (at) =>
      values.reduce((sum, y, i) => sum + weights[i] * Math.max(alpha * (y - at), (alpha - 1) * (y - at)), 0);
    expect(loss(weightedQuantile(values, weights, alpha))).toBeCloseTo(Math.min(...values.map(loss)), 10);
  }
  expect(weightedQuantile(Float64Array.of(9, 1, 4, 2), Float64Array.of(1, 1, 1, 1), 0.5)).toBe(3);
});
