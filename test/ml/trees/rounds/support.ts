// Boosts synthetic examples through the fit's own flow, in memory or in rounds with a sample of a given size.
import { mix } from '../../../../shared/data/prepare/draw.ts';
import { drive, OperationRegistry } from '../../../../shared/engine/flow/drive.ts';
import { defineFlow } from '../../../../shared/engine/flow/flow.ts';
import { compileScorer } from '../../../../shared/learners/registry.ts';
import { examplesRef, sliceExamples } from '../../../../shared/ml/examples.ts';
import { labelMoments } from '../../../../shared/ml/label-moments.ts';
import { takeExamples } from '../../../../shared/ml/sample.ts';
import { LEARNER_SCHEMAS } from '../../../../shared/pipeline/spec/learner-keys.ts';
import { operations, trainLearner } from '../../../../shared/train/fit-flow.ts';
import { MemoryStore } from '../../../data/source/support.ts';
import { stepContext } from '../../../support/flows.ts';

const FEATURES = 6;
const CATEGORIES = 12;

/** From a row's signal and a uniform draw. */
const LABELS = {
  binary: (signal, draw) => Number(draw < 1 / (1 + Math.exp(-signal))),
  classes: (signal, draw) => [-1, 0.5, 3].filter((cut) => signal + Math.log(draw / (1 - draw)) > cut).length,
  quantity: (signal, draw) => signal + Math.log(draw / (1 - draw)),
  count: (signal, draw) => Math.floor(-Math.exp(signal / 3) * Math.log(draw)),
};

/** Three numbers, of which one has gaps if asked; a category; a number that is mostly 0; and noise. */
export function syntheticExamples(kind, rows, { seed = 1, gaps = false, isWeighted = false } = {}) {
  let counter = mix(seed);
  const random = () => ((mix(counter++) >>> 0) + 0.5) / 2 ** 32;
  const features = { type: 'vector', size: FEATURES, offsets: new Uint32Array(rows + 1) };
  const [indices, values] = [[], []];
  const labels = new (['binary', 'classes'].includes(kind) ? Int32Array : Float64Array)(rows);
  for (let row = 0; row < rows; row++) {
    const [a, b, c, category] = [4 * random() - 2, 2 * random(), random(), Math.floor(CATEGORIES * random())];
    const [rare, isGap] = [random() < 0.1 ? 1 + random() : 0, gaps && random() < 0.1];
    const signal = a * b + Math.sin(6 * c) * (isGap ? 0 : 1) + ((category * 5) % 3) - 1 + rare;
    labels[row] = LABELS[kind](signal, random());
    for (const [index, value] of [a, b, isGap ? Number.NaN : c, category, rare, random()].entries()) {
      if (value === 0) continue;
      indices.push(index);
      values.push(value);
    }
    features.offsets[row + 1] = values.length;
  }
  return {
    features: { ...features, indices: Int32Array.from(indices), values: Float64Array.from(values) },
    labels,
    weights: isWeighted ? Float64Array.from(labels, () => Math.floor(4 * random())) : undefined,
    draws: Uint32Array.from(labels, (_, row) => mix(row + 1)),
  };
}

async function store(examples, shards, { work }) {
  const { labels, features } = examples;
  const hasClasses = labels instanceof Int32Array;
  const strata = [0];
  for (const label of labels) strata[hasClasses ? label : 0] = (strata[hasClasses ? label : 0] ?? 0) + 1;
  const set = { key: 'examples', shards, rows: labels.length, entries: features.values.length, strata };
  const edge = (shard) => Math.floor((shard * labels.length) / shards);
  for (let shard = 0; shard < shards; shard++) {
    const part = sliceExamples(examples, edge(shard), edge(shard + 1));
    const { weights, ...copy } = takeExamples(part, [...part.draws.keys()]);
    await work.put(examplesRef(set, shard), { ...copy, weights: part.weights && weights });
  }
  const classes = { task: 'classification', classes: [...strata.keys()], positive: 1 };
  await work.put('target', hasClasses ? classes : { task: 'regression' });
  return { ...set, numFeatures: FEATURES, arities: { 3: CATEGORIES }, labels: labelMoments(labels) };
}

/** With `inRounds` or `sampleRows`, memory is too small. `attempts` says how often each step runs. */
export async function boost(
  type,
  params,
  examples,
  { sampleRows, inRounds = sampleRows, shards = 2, attempts = 1 } = {},
) {
  const blobs = new MemoryStore();
  const context = stepContext({ storage: { container: () => blobs }, ...(inRounds && { memoryBytes: 1 }) });
  const flow = trainLearner({
    examples: await store(examples, shards, context),
    learner: { type, params: LEARNER_SCHEMAS[type].parse(params) },
    target: 'target',
  });
  const registry = new OperationRegistry(operations);
  const runStep = async (name, input) => {
    for (let attempt = 1; attempt < attempts; attempt++) await registry.step(name).run(input, context);
    const outcome = await registry.step(name).run(input, context);
    return outcome?.plan && sampleRows ? { plan: { ...outcome.plan, heldRows: sampleRows } } : outcome;
  };
  const training = await context.work.get(
    await drive(
      defineFlow('test', () => flow),
      null,
      registry,
      runStep,
    ),
  );
  return { ...training, score: compileScorer({ type, state: training.state }) };
}

/** Each takes a model's scores, a row and its label. */
export const LOSSES = {
  log: ({ probability, prediction }, row, label) =>
    -Math.log(probability[(row * probability.length) / prediction.length + label]),
  squared: ({ prediction }, row, label) => (prediction[row] - label) ** 2 / 2,
  absolute: ({ prediction }, row, label) => Math.abs(prediction[row] - label),
  quantile: ({ prediction }, row, label) =>
    (label - prediction[row]) * (label > prediction[row] ? 0.9 : -0.1),
  /** Half the deviance. */
  poisson: ({ prediction }, row, label) =>
    prediction[row] - label + (label > 0 ? label * Math.log(label / prediction[row]) : 0),
};

export function meanLoss(loss, { score }, { features, labels, weights }) {
  const scores = score(features);
  let [total, totalWeight] = [0, 0];
  for (const [row, label] of labels.entries()) {
    total += (weights?.[row] ?? 1) * loss(scores, row, label);
    totalWeight += weights?.[row] ?? 1;
  }
  return total / totalWeight;
}
