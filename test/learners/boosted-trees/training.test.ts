// Through the built command too, so this is no unit test.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readModel } from '../../../local/runner/model-folder.ts';
import { checkSize, MAX_MODEL_LEAVES } from '../../../shared/learners/boosted-trees/in-memory.ts';
import { squared } from '../../../shared/ml/losses/boosting.ts';
import { binRows } from '../../../shared/ml/trees/bin-rows.ts';
import { BinnedTable } from '../../../shared/ml/trees/binned-table.ts';
import { layOutBins } from '../../../shared/ml/trees/bins.ts';
import { Booster } from '../../../shared/ml/trees/booster.ts';
import { BOOSTING_DEFAULTS } from '../../../shared/ml/trees/boosting-params.ts';
import { KEPT_HISTOGRAM_BYTES } from '../../../shared/ml/trees/grow-tree.ts';
import { mixedTable } from '../../ml/trees/reference.ts';
import { blobfitJson } from '../../support/command.ts';
import { scratchFolder } from '../../support/files.ts';
import { train, writeRows } from '../common.ts';
import { taskRows } from '../task-data.ts';
import { drawsFor, fitBoosted } from './fits.ts';

const { examples, set } = mixedTable(1200);
const classes = (count) => ({
  ...examples,
  labels: Int32Array.from(examples.labels, (label) => Math.floor(Math.abs(label) / 2) % count),
});
const pipelineOf = (type, params, more) => ({
  split: 'none',
  stages: [{ RFormula: { formula: 'y ~ a + b + kind' } }, { [type]: params }],
  ...more,
});

test('a fit that is resumed after every move gives the identical model', async () => {
  const params = { numIterations: 70, numLeaves: 6, learningRate: 0.03, earlyStoppingRound: 30 };
  const random = { ...params, baggingFraction: 0.7, baggingFreq: 4, featureFraction: 0.7, extraTrees: true };
  for (const shard of [classes(3), examples]) {
    const whole = await fitBoosted([shard], random, set);
    const resumed = await fitBoosted([shard], random, { ...set, isKilled: true });
    expect(whole.iterations).toBeGreaterThan(50);
    expect([resumed.state, resumed.details]).toEqual([whole.state, whole.details]);
  }
});

test('threads that share the kernel calls give the identical model', async () => {
  const padding = 'x'.repeat(70);
  const data = writeRows(taskRows('classification', 60_000).map((row) => ({ ...row, padding })));
  const cwd = scratchFolder();
  writeFileSync(
    join(cwd, 'p.yaml'),
    JSON.stringify(pipelineOf('BoostedTreesClassifier', { numIterations: 40 })),
  );
  const fitOn = async (threads) => {
    await blobfitJson(['train', 'p.yaml', '--data', data, '--out', threads], {
      cwd,
      env: { BLOBFIT_THREADS: threads },
    });
    const { learner, summary } = await readModel(join(cwd, threads));
    return [learner, summary.objective];
  };
  expect(await fitOn('3')).toEqual(await fitOn('1'));
});

test('words among 2¹⁸ features cost by their entries', async () => {
  const rows = 20_000;
  const words = new Int32Array(2 * rows).map((_, i) => (i % 2 ? 200_000 + (i % 14) : 3 * i));
  const offsets = new Uint32Array(rows + 1).map((_, row) => 2 * row);
  const features = {
    type: 'vector',
    size: 2 ** 18,
    offsets,
    indices: words,
    values: new Uint8Array(2 * rows).fill(1),
  };
  const labels = new Int32Array(rows).map((_, row) => +(words[2 * row + 1] === 200_005));
  const { score, trainer, ...fitted } = await fitBoosted([{ features, labels, draws: drawsFor(rows) }], {
    numIterations: 10,
  });
  expect(score(features).prediction.join()).toBe(labels.join());
  expect(trainer.importances(fitted, 5).map(({ feature }) => feature)).toEqual([200_005]);
  expect(trainer.heldBytes(fitted.fit)).toBeLessThan(10e6);
});

test('leaves that give up their histograms for want of memory are split alike', () => {
  const treesWith = (idleColumns) => {
    const cuts = (length) => Array.from({ length }, (_, i) => i / 8 - 2);
    const idle = Array.from({ length: idleColumns }, (_, i) => ({ feature: 20 + i, cuts: cuts(65_000) }));
    const bins = layOutBins(60, {}, [
      { feature: 0, cuts: cuts(32) },
      { feature: 1, cuts: cuts(170) },
      ...idle,
    ]);
    const table = new BinnedTable(bins, [binRows(bins, examples.features)]);
    const task = { ...examples, objective: squared, features: [0, 1] };
    const booster = new Booster(table, task, { ...BOOSTING_DEFAULTS, numLeaves: 10 });
    booster.iterate();
    return booster.state.trees;
  };
  // Each takes a megabyte of a histogram, so that three histograms fill the allowance.
  expect(treesWith(Math.ceil(KEPT_HISTOGRAM_BYTES / 3e6))).toEqual(treesWith(0));
});

test('a quantile covers its share of the labels, and Poisson predicts their mean', async () => {
  const fit = async (shard, params) =>
    (await fitBoosted([shard], { numLeaves: 4, ...params }, set)).score(shard.features);
  const { prediction } = await fit(examples, { objective: 'quantile', alpha: 0.8 });
  expect(examples.labels.filter((label, row) => label <= prediction[row]).length / 1200).toBeCloseTo(0.8, 1);
  const counts = { ...examples, labels: examples.labels.map((label) => Math.floor(Math.abs(label))) };
  const scores = await fit(counts, { objective: 'poisson' });
  const total = (values) => values.reduce((a, b) => a + b);
  expect(total(scores.prediction) / total(counts.labels)).toBeCloseTo(1, 2);
  expect(scores.prediction).toEqual(scores.rawPrediction.map(Math.exp));
});

test('thresholds and class weights move the predictions', async () => {
  const scoresOf = async (count, params) =>
    (await fitBoosted([classes(count)], { numIterations: 5, ...params }, set)).score(examples.features);
  for (const params of [{ threshold: 0.4 }, { thresholds: [3, 2] }]) {
    const { prediction, probability } = await scoresOf(2, params);
    expect(prediction).toEqual(prediction.map((_, row) => +(probability[2 * row + 1] > 0.4)));
  }
  expect(new Set((await scoresOf(3, { thresholds: [1, 1, 0.001] })).prediction)).toEqual(new Set([2]));
  const { probability } = await scoresOf(3, { classWeight: 'balanced', numIterations: 0 });
  for (const share of probability.slice(0, 3)) expect(share).toBeCloseTo(1 / 3, 12);
});

test('says what early stopping held out, why a model has no trees, and that a fit overshot', async () => {
  const { trainer, ...stopped } = await fitBoosted(
    [examples],
    { earlyStoppingRound: 3, validationFraction: 0.25 },
    set,
  );
  expect(Math.abs(stopped.details.heldOut.rows - 300)).toBeLessThan(50);
  expect(trainer.describe(stopped).fit['Early stopping']).toMatch(/^\d+ of the training rows were held out/);
  expect(trainer.warnings(stopped)).toEqual([]);
  const bare = await fitBoosted([examples], { minDataInLeaf: 601 }, set);
  expect(trainer.warnings(bare)[0].message).toContain('minDataInLeaf (601)');
  const wild = await fitBoosted([examples], { learningRate: 2.5, numIterations: 5 }, set);
  expect(trainer.warnings(wild)[0].message).toMatch(/^Boosting overshot.* Lower learningRate/);
});

test.each([
  [examples, { objective: 'poisson' }, /takes labels of at least 0, and a training row has -\d/],
  [examples, { alpha: 0.5 }, 'Only objective: quantile takes an alpha'],
  [examples, { learningRate: 1e200 }, 'Boosting diverged'],
  [examples, { earlyStoppingRound: 5, validationFraction: 1e-9 }, 'hold out 0 of 1,200 training rows. Raise'],
  [{ ...examples, weights: new Float64Array(1200) }, {}, 'No training row has a weight above 0'],
  [{ ...classes(2), weights: Float64Array.from(classes(2).labels) }, {}, 'Fewer than two classes'],
  [classes(3), { objective: 'binary' }, 'needs two classes, but the label has 3'],
  [classes(3), { threshold: 0.3 }, 'Give thresholds'],
  [classes(3), { thresholds: [1, 2] }, 'thresholds has 2 values'],
])('refuses fault %#', (shard, params, message) =>
  expect(fitBoosted([shard], params, set)).rejects.toThrow(message),
);

test('refuses a model of too many leaves', () => {
  const tree = { covers: { length: MAX_MODEL_LEAVES / 2 } };
  checkSize([tree, tree], 2);
  expect(() => checkSize([tree, tree, tree], 3)).toThrow('Lower numIterations or numLeaves');
});

test('a tuning candidate that goes on from a shorter one is as if it were fitted alone', async () => {
  const { trainer, fit, state } = await fitBoosted([examples], { numIterations: 40, numLeaves: 3 }, set);
  const paths = trainer.paths(fit, { numIterations: [40, 2], numLeaves: [3, 5] });
  expect(paths).toEqual(
    [3, 5].map((numLeaves) => [2, 40].map((numIterations) => ({ numLeaves, numIterations }))),
  );
  const path = trainer.alongPath(
    fit,
    paths[0].map((tuned) => ({ ...fit.params, ...tuned })),
    [examples],
  );
  let search;
  const states = [0, 1].map((candidate) => {
    search = path.start(candidate, search);
    for (;;) {
      search = path.move(search, candidate);
      const reached = path.result(search, candidate);
      if (reached) return reached;
    }
  });
  expect(states).toEqual([{ ...state, trees: state.trees.slice(0, 2) }, state]);
});

test('is tuned in a pipeline', async () => {
  const tune = { grid: { numIterations: [1, 30], minDataInLeaf: [10, 300] }, folds: 2 };
  const { learner } = await train(
    pipelineOf('BoostedTreesRegressor', { numLeaves: 4 }, { tune }),
    taskRows('regression', 400),
  );
  expect(learner.state.trees).toHaveLength(30);
});
