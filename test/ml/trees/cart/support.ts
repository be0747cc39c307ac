import { expect } from 'vitest';
import { compileScorer } from '../../../../shared/learners/registry.ts';
import { examplesRef } from '../../../../shared/ml/examples.ts';
import { labelMoments } from '../../../../shared/ml/label-moments.ts';
import { LEARNER_SCHEMAS, tuneKeys, tuneOptions } from '../../../../shared/pipeline/spec/learner-keys.ts';
import { operations, trainLearner } from '../../../../shared/train/fit-flow.ts';
import { expectClose } from '../../../learners/common.ts';
import { drawOf, vectorsOf } from '../../../learners/logistic-regression/support.ts';
import { runFlow, stepContext } from '../../../support/flows.ts';
import { nameOf, SEEDS, TEST_ROWS, TIED } from './spark-cases.ts';
import { syntheticSet } from './synthetic.ts';

function sparse(rows) {
  const stored = rows.map(({ values }) => ({
    indices: [...values.keys()].filter((at) => values[at] !== 0),
    values: values.filter((value) => value !== 0),
  }));
  return vectorsOf({ size: rows[0].values.length, rows: stored });
}

async function storeExamples({ rows, classes, arities }, shards, { work }, positive) {
  const Labels = classes ? Int32Array : Float64Array;
  const labelsOf = (part) => Labels.from(part, ({ label }) => label);
  const strata = Array(classes ?? 1).fill(0);
  for (const { label } of rows) strata[classes ? label : 0]++;
  const set = { key: 'examples', shards, rows: rows.length, entries: 0, arities, strata };
  for (let shard = 0; shard < shards; shard++) {
    const [from, to] = [shard, shard + 1].map((edge) => Math.floor((edge * rows.length) / shards));
    const part = rows.slice(from, to);
    const features = sparse(part);
    set.entries += features.values.length;
    await work.put(examplesRef(set, shard), {
      features,
      labels: labelsOf(part),
      weights: rows[0].weight === undefined ? undefined : Float64Array.from(part, ({ weight }) => weight),
      draws: Uint32Array.from(part, (_, at) => drawOf(from + at)),
    });
  }
  await work.put(
    'target',
    classes ? { task: 'classification', classes: [...strata.keys()], positive } : { task: 'regression' },
  );
  return { ...set, numFeatures: rows[0].values.length, labels: labelMoments(labelsOf(rows)) };
}

/** Gives the training, with a function that scores rows. */
export async function train(type, data, params = {}, { shards = 2, tune, positive = 1, ...sizing } = {}) {
  const context = stepContext(sizing);
  const flow = trainLearner({
    examples: await storeExamples(data, shards, context, positive),
    learner: { type, params: LEARNER_SCHEMAS[type].parse(params) },
    target: 'target',
    tune: tune && tuneOptions(tuneKeys.parse(tune)),
  });
  const training = await context.work.get(await runFlow(flow, operations, context));
  return { ...training, score: (rows) => compileScorer({ type, state: training.state })(sparse(rows)) };
}

/** `spark` has the scores of the first of the new rows. */
export async function expectSparksModel([type, name, params], spark) {
  const data = syntheticSet(name, spark.prediction.length);
  const { state, details, score } = await train(type, data, params);
  const { prediction, rawPrediction, probability = [] } = score(data.asked);
  if (TIED.includes(nameOf([type, name, params]))) {
    const differs = (scores, row) =>
      scores.some((score, k) => Math.abs(score - probability[row * scores.length + k]) > 1e-9);
    expect(spark.probability.filter(differs).length).toBeLessThanOrEqual(Math.ceil(0.03 * prediction.length));
    return;
  }
  const importances = Array(state.numFeatures).fill(0);
  for (const { feature, importance } of details.importances) importances[feature] = importance;
  expect(state.trees.reduce((nodes, { features }) => nodes + 2 * features.length + 1, 0)).toBe(spark.nodes);
  expectClose([...prediction], spark.prediction, 1e-9);
  expectClose([...rawPrediction], spark.rawPrediction.flat(), 1e-9);
  expectClose([...probability], spark.probability.flat(), 1e-9);
  expectClose(importances, spark.importances, 1e-9);
}

/** Our mean test loss over seeds lies between Spark's lowest and highest. */
export async function expectSparksLoss([type, name, params], losses) {
  const data = syntheticSet(name, TEST_ROWS);
  const mean = (values) => values.reduce((total, value) => total + value) / values.length;
  const own = [];
  for (const seed of SEEDS) {
    const { prediction, probability } = (await train(type, data, { ...params, seed })).score(data.asked);
    const errors = data.asked.map(({ label }, row) =>
      data.classes
        ? -Math.log(Math.max(probability[row * data.classes + label], 1e-15))
        : (prediction[row] - label) ** 2,
    );
    own.push(data.classes ? mean(errors) : Math.sqrt(mean(errors)));
  }
  expect(new Set(own).size).toBe(SEEDS.length);
  expect(mean(own)).toBeGreaterThan(Math.min(...losses));
  expect(mean(own)).toBeLessThan(Math.max(...losses));
}
