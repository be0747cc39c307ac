// Boosted trees against LightGBM, with equal parameters on equal features.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { drawsFor, fitBoosted } from '../learners/boosted-trees/fits.ts';
import { hasReferenceData, referenceFile, scratchFolder } from '../support/files.ts';
import { askPython } from '../support/python.ts';

const LABELS = {
  binary: 'binary',
  multiclass: 'multiclass',
  regression: 'number',
  regression_l1: 'number',
  quantile: 'number',
  poisson: 'count',
};
const synthetic = (features, objective, params, more) => ({
  features,
  label: LABELS[objective],
  params: { objective, ...params },
  ...more,
});

const meanOf = (values) => values.reduce((a, b) => a + b) / values.length;

function lossOf({ objective, alpha = 0.9 }, { labels }, predicted) {
  const width = predicted.length / labels.length;
  const ofRow = {
    regression: (y, p) => (y - p) ** 2,
    regression_l1: (y, p) => Math.abs(y - p),
    quantile: (y, p) => Math.max(alpha * (y - p), (alpha - 1) * (y - p)),
    poisson: (y, p) => 2 * (p - y + (y && y * Math.log(y / p))),
  }[objective];
  const mean = meanOf(
    Array.from(labels, (y, row) =>
      ofRow ? ofRow(y, predicted[row]) : -Math.log(predicted[row * width + y]),
    ),
  );
  return objective === 'regression' ? Math.sqrt(mean) : mean;
}

/** Gives both sides' predictions for each case: of the test rows, or where it `isExact` of the training rows. */
async function* fitBoth(cases) {
  const folder = scratchFolder();
  const answers = await askPython('boosted_trees.py', { cases, folder, tables: referenceFile('tables') });
  const read = (Type, name) => new Type(new Uint8Array(readFileSync(join(folder, name))).buffer);
  for (const [number, own] of cases.entries()) {
    const { numFeatures, arities, classes, seconds } = answers[number];
    const [train, held] = ['train', 'test'].map((part) => {
      const array = (Type, kind) => read(Type, `${number}-${part}.${kind}`);
      const labels = array(Float64Array, 'labels');
      return {
        features: {
          type: 'vector',
          size: numFeatures,
          offsets: array(Uint32Array, 'offsets'),
          indices: array(Int32Array, 'indices'),
          values: array(Float64Array, 'values'),
        },
        labels: classes ? Int32Array.from(labels) : labels,
        weights: array(Float64Array, 'weights'),
        draws: drawsFor(labels.length),
      };
    });
    const start = process.cpuUsage();
    const { score } = await fitBoosted([train], own.params, { arities, classes });
    const { user, system } = process.cpuUsage(start);
    const rows = own.isExact ? train : held;
    const { probability, prediction } = score(rows.features);
    const theirs = read(Float64Array, `${number}.predicted`);
    const times = { seconds: (user + system) / 1e6, theirSeconds: seconds };
    yield { ...own, rows, ours: probability ?? prediction, theirs, times };
  }
}

async function expectLikeLosses(cases) {
  const results = [];
  for await (const { table, features, params, rows, ours, theirs, times } of fitBoth(cases)) {
    const [loss, theirLoss] = [ours, theirs].map((predicted) => lossOf(params, rows, predicted));
    const name = `${table ?? features} ${Object.values(params).join(' ')}`;
    results.push({ name, loss, theirLoss, ratio: loss / theirLoss, ...times });
  }
  const mean = Math.exp(meanOf(results.map(({ ratio }) => Math.log(ratio))));
  if (process.env.BLOBFIT_DEBUG)
    console.log([...results, { mean }].map((result) => JSON.stringify(result)).join('\n'));
  expect(mean).toBeLessThan(1.01);
  // A loss near 0 swings widely with the last few rows that are not yet told apart.
  expect(results.filter(({ ratio, loss }) => ratio > 1.05 && loss > 0.05)).toEqual([]);
}

test('gives the predictions of LightGBM where every value has its own bin', async () => {
  const exact = (objective, params, isWeighted = false) =>
    synthetic('steps', objective, { numIterations: 10, ...params }, { isExact: true, isWeighted });
  // Both count rows by their curvature, but LightGBM rounds the count in each bin.
  const byCurvature = { minDataInLeaf: 0, minSumHessianInLeaf: 5.01 };
  const cases = [
    exact('regression'),
    // Few leaves, since below a node where a feature gained nothing LightGBM no longer tries it.
    exact('regression', { lambdaL1: 8, lambdaL2: 30, minDataInLeaf: 200, numLeaves: 8 }),
    exact('regression', { maxDepth: 3, learningRate: 0.5 }),
    exact('regression', byCurvature, true),
    exact('poisson', byCurvature),
    exact('binary', { ...byCurvature, numLeaves: 12, lambdaL2: 1 }, true),
    exact('multiclass', { ...byCurvature, numLeaves: 6 }),
  ];
  for await (const { params, ours, theirs } of fitBoth(cases)) {
    const largest = ours.reduce((most, value, i) => Math.max(most, Math.abs(value - theirs[i])), 0);
    // LightGBM's gradients are single floats.
    expect.soft(largest, JSON.stringify(params)).toBeLessThan(1e-5);
  }
});

test('has the loss of LightGBM on synthetic tables', () =>
  expectLikeLosses([
    ...Object.keys(LABELS).flatMap((objective) =>
      ['missing', 'categories'].map((kind) => synthetic(kind, objective)),
    ),
    synthetic('sparse', 'binary'),
    synthetic('sparse', 'regression'),
    synthetic('missing', 'quantile', { alpha: 0.2 }, { isWeighted: true }),
    synthetic('missing', 'binary', { baggingFraction: 0.7, baggingFreq: 2, featureFraction: 0.7 }),
    synthetic('missing', 'regression', { extraTrees: true }),
    synthetic('categories', 'binary', { extraTrees: true }),
    synthetic('missing', 'regression', { maxBin: 15 }),
    synthetic('missing', 'regression', { maxBin: 1000, numLeaves: 100, minDataInLeaf: 5 }),
  ]));

test.skipIf(!hasReferenceData)('has the loss of LightGBM on public tables', () => {
  const [, ...lines] = readFileSync(referenceFile('tables/index.csv'), 'utf8').trim().split('\n');
  const tables = lines.map((line) => line.split(','));
  return expectLikeLosses(tables.map(([table, objective]) => ({ table, params: { objective } })));
});
