import { compileScorer } from '../../../shared/learners/registry.ts';
import { examplesRef } from '../../../shared/ml/examples.ts';
import { LEARNER_SCHEMAS, tuneKeys, tuneOptions } from '../../../shared/pipeline/spec/learner-keys.ts';
import { operations, trainLearner } from '../../../shared/train/fit-flow.ts';
import { runFlow, stepContext } from '../../support/flows.ts';

/** Data is `{ size, classes, rows: { indices, values, label, weight?, draw? }[] }`. */
export function vectorsOf({ size, rows }) {
  const offsets = new Uint32Array(rows.length + 1);
  for (const [i, row] of rows.entries()) offsets[i + 1] = offsets[i] + row.indices.length;
  const indices = Int32Array.from(rows.flatMap((row) => row.indices));
  return {
    type: 'vector',
    size,
    offsets,
    indices,
    values: Float64Array.from(rows.flatMap((row) => row.values)),
  };
}

export function drawOf(rowNumber) {
  let hash = Math.imul(rowNumber + 1, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

export async function storeExamples({ size, classes, rows }, shards, context, positive) {
  const strata = Array(classes).fill(0);
  for (const row of rows) strata[row.label]++;
  const entries = rows.reduce((total, row) => total + row.indices.length, 0);
  await context.work.put('target', {
    task: 'classification',
    classes: [...strata.keys()],
    positive: positive ?? classes - 1,
  });
  const set = { key: 'examples', shards, rows: rows.length, entries, numFeatures: size, strata };
  for (let shard = 0; shard < shards; shard++) {
    const [from, to] = [shard, shard + 1].map((edge) => Math.floor((edge * rows.length) / shards));
    const part = rows.slice(from, to);
    await context.work.put(examplesRef(set, shard), {
      features: vectorsOf({ size, rows: part }),
      labels: Int32Array.from(part, (row) => row.label),
      weights: rows[0].weight === undefined ? undefined : Float64Array.from(part, (row) => row.weight),
      draws: Uint32Array.from(part, (row, i) => row.draw ?? drawOf(from + i)),
    });
  }
  return set;
}

export function trainingFlow(examples, params, { tune } = {}) {
  return trainLearner({
    examples,
    learner: { type: 'LogisticRegression', params: LEARNER_SCHEMAS.LogisticRegression.parse(params) },
    target: 'target',
    tune: tune && tuneOptions(tuneKeys.parse(tune)),
  });
}

/** `sharded` allows half the memory that the data needs. */
export async function train(data, params, { shards = 2, sharded, tune, positive, onStep, ...sizing } = {}) {
  const context = stepContext(sizing);
  const examples = await storeExamples(data, shards, context, positive);
  if (sharded) context.sizing.memoryBytes = 8 * examples.entries + 10 * examples.rows;
  const flow = trainingFlow(examples, params, { tune });
  return context.work.get(await runFlow(flow, operations, context, onStep));
}

export const scoresOf = (training, data) =>
  compileScorer({ type: 'LogisticRegression', state: training.state })(vectorsOf(data));

export function largestDifference(a, b) {
  if (a.length !== b.length) return Infinity;
  return Array.from(a).reduce((largest, value, i) => Math.max(largest, Math.abs(value - b[i])), 0);
}
