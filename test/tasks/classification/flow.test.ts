import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OperationRegistry } from '../../../shared/engine/flow/drive.ts';
import { mergeTallies, tallyScores } from '../../../shared/tasks/classification/tally.ts';
import { finishEvaluation } from '../../../shared/tasks/finish-flow.ts';
import { operations } from '../../../shared/train/evaluation-flow.ts';
import { runFlow, stepContext } from '../../support/flows.ts';
import { evaluate, scoredRows, times } from './synthetic.ts';

const rounded = (value) =>
  JSON.parse(
    JSON.stringify(value, (_, member) => (typeof member === 'number' ? Number(member.toFixed(8)) : member)),
  );

async function stepsOf(sets, options) {
  const steps = [];
  const evaluations = await evaluate(sets, { ...options, onStep: (name) => steps.push(name) });
  return { steps, evaluations };
}

test('shards and the memory budget change nothing', async () => {
  const settings = fc.record({
    rows: fc.integer({ min: 1, max: 500 }),
    numClasses: fc.constantFrom(2, 2, 3),
    step: fc.constantFrom(1e-6, 0.1, 2),
    seed: fc.nat(1000),
  });
  const shardCounts = fc.constantFrom(1, 2, 7, 35);
  const budgets = fc.constantFrom(8000, 60_000, 1e9);
  await fc.assert(
    fc.asyncProperty(settings, shardCounts, budgets, async (drawn, shards, memoryBytes) => {
      const sets = {
        train: scoredRows(drawn),
        test: scoredRows({ ...drawn, rows: 40, seed: drawn.seed + 1 }),
      };
      const sharded = await evaluate(sets, { shards, context: stepContext({ memoryBytes }) });
      expect(rounded(sharded)).toEqual(rounded(await evaluate(sets)));
    }),
    { seed: 3, numRuns: 12 },
  );
});

test('one shard takes one step, and a few shards one step more than there are shards', async () => {
  const sets = { train: scoredRows({ rows: 300 }), test: scoredRows({ rows: 100 }) };
  expect((await stepsOf(sets, { shards: 1 })).steps).toHaveLength(1);
  expect((await stepsOf(sets, { shards: 5 })).steps).toHaveLength(6);
});

test('past the memory budget, no step reads more than a band, even where most rows tie', async () => {
  const train = scoredRows({ rows: 30_000 });
  train.margins.fill([0.25], 10_000);
  const memoryBytes = 200_000;
  const context = stepContext({ memoryBytes });
  const { blobs } = context.work;
  const readRange = blobs.readRange.bind(blobs);
  const bytesByBand = new Map();
  const registry = new OperationRegistry(operations);
  const bands = [];
  const onStep = (name, input) => name === 'evaluate.part' && bands.push(input);
  const { train: banded } = await evaluate({ train }, { shards: 12, context, onStep });
  for (const band of bands) {
    blobs.readRange = (path, etag, start, end) => {
      bytesByBand.set(band, (bytesByBand.get(band) ?? 0) + end - start);
      return readRange(path, etag, start, end);
    };
    await registry.step('evaluate.part').run(band, context);
  }
  expect(bytesByBand.size).toBeGreaterThan(4);
  expect(Math.max(...bytesByBand.values())).toBeLessThan(memoryBytes / 3);
  expect(banded.metrics.auc).toBe((await evaluate({ train })).train.metrics.auc);
});

test('a step that runs again after later steps have begun does no harm', async () => {
  const train = scoredRows({ rows: 2000 });
  const context = stepContext({ memoryBytes: 30_000 });
  const ran = [];
  const first = await evaluate({ train }, { shards: 3, context, onStep: (...step) => ran.push(step) });
  const registry = new OperationRegistry(operations);
  const rerun = ([name, input]) => registry.step(name).run(input, context);
  await Promise.all(ran.filter(([name]) => name === 'evaluate.shard').map(rerun));
  await Promise.all(ran.filter(([name]) => name === 'evaluate.part').map(rerun));
  expect(await context.work.get(await rerun(ran.at(-1)))).toEqual(first);
});

test('the kept points are few, exact and in order, and enclose nearly the whole area', async () => {
  const train = scoredRows({ rows: 20_000, step: 0.002 });
  const [{ points, auc }] = (await evaluate({ train })).train.curves;
  const order = times(20_000, (row) => row).sort((a, b) => train.margins[b][0] - train.margins[a][0]);
  const exact = new Set(['0,0']);
  const reached = [0, 0];
  order.forEach((row, i) => {
    reached[1 - train.labels[row]]++;
    if (train.margins[row][0] !== train.margins[order[i + 1]]?.[0]) exact.add(String(reached));
  });
  expect(points.length).toBeLessThan(405);
  expect(points.filter((point) => !exact.has(String(point)))).toEqual([]);
  expect([points[0], points.at(-1)]).toEqual([[0, 0], reached]);
  const twiceArea = points
    .slice(1)
    .reduce(
      (area, [found, falseAlarms], i) => area + (falseAlarms - points[i][1]) * (found + points[i][0]),
      0,
    );
  expect(twiceArea / (2 * reached[0] * reached[1])).toBeCloseTo(auc, 3);
});

test('a set of one class has no AUC, an empty set no evaluation, and all is strict JSON', async () => {
  const rowsOf = (labels, margins) => ({ numClasses: 2, labels, margins: margins.map((margin) => [margin]) });
  const train = rowsOf([0, 1, 1, 0], [-Infinity, Infinity, Number.NaN, 1]);
  const oneClass = await evaluate({ train, test: rowsOf([0, 0], [-1, -2]) }, { shards: 6 });
  expect(oneClass.test.metrics).toMatchObject({ auc: null, accuracy: 1, precision: 0, recall: 0, f1: 0 });
  expect(JSON.parse(JSON.stringify(oneClass))).toStrictEqual(oneClass);
  expect(Object.keys(await evaluate({ train, test: rowsOf([], []) }))).toEqual(['train']);
});

test('scores and labels alone give metrics, and rows without a label are left out', async () => {
  const context = stepContext();
  const part = (name, labels, chances) => {
    const scores = {
      probability: Float64Array.from(chances.flatMap((p) => [1 - p, p])),
      rawPrediction: Float64Array.from(chances.flatMap((p) => [Math.log(1 / p - 1), -Math.log(1 / p - 1)])),
      prediction: Int32Array.from(chances, (p) => Number(p > 0.5)),
    };
    return tallyScores({ name, scores, labels: Int32Array.from(labels), numClasses: 2 }, context);
  };
  const parts = [await part('a', [1, -1, 0], [0.95, 0.5, 0.91]), await part('b', [1, 0], [0.35, 0.15])];
  const summary = await context.work.put('summary', {
    tallies: { file: await mergeTallies(parts, context) },
  });
  const { file } = await context.work.get(
    await runFlow(finishEvaluation('classification', [summary], 'batch'), operations, context),
  );
  expect(file.metrics).toMatchObject({ rows: 4, auc: 0.75, accuracy: 0.5 });
  expect(rounded(file.calibration)).toEqual([
    { rows: 1, predicted: 0.15, observed: 0 },
    { rows: 1, predicted: 0.35, observed: 1 },
    { rows: 2, predicted: 0.93, observed: 0.5 },
  ]);
});
