import { LEARNERS } from '../../../shared/learners/registry.ts';
import { examplesRef } from '../../../shared/ml/examples.ts';
import { LEARNER_SCHEMAS } from '../../../shared/pipeline/spec/learner-keys.ts';
import { classWarnings } from '../../../shared/tasks/classification/warnings.ts';
import { evaluateLearner, operations } from '../../../shared/train/evaluation-flow.ts';
import { runFlow, stepContext } from '../../support/flows.ts';

export function seeded(seed) {
  let state = seed * 7919 + 1;
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  uniform();
  return {
    uniform,
    normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()),
    pick: (values) => values[Math.floor(uniform() * values.length)],
  };
}

export const times = (length, make) => Array.from({ length }, (_, i) => make(i));

/** A margin for each row or, with more than two classes, for each class. Rounding makes ties. */
export function scoredRows({ rows, numClasses = 2, signal = 1.5, step = 1e-6, scale = 1, share, seed = 1 }) {
  const { uniform, normal } = seeded(seed);
  const labels = times(rows, () =>
    share ? Number(uniform() < share) : Math.floor(uniform() ** 1.4 * numClasses),
  );
  const margin = (lift) => scale * step * Math.round((normal() + lift * signal) / step);
  const margins = labels.map((label) =>
    numClasses === 2 ? [margin(label - 0.5)] : times(numClasses, (index) => margin(Number(index === label))),
  );
  return { numClasses, labels, margins };
}

/** A model whose features are its margins. */
export function identityTraining(numClasses, overrides = {}) {
  const width = numClasses === 2 ? 1 : numClasses;
  return {
    state: {
      family: numClasses === 2 ? 'binomial' : 'multinomial',
      solver: 'newton',
      numFeatures: width,
      numClasses,
      features: times(width, (i) => i),
      coefficients: times(width, (row) => times(width, (i) => Number(i === row))),
      intercepts: times(width, () => 0),
    },
    objective: 0.41,
    iterations: 4,
    converged: true,
    objectiveHistory: [0.69, 0.48, 0.43, 0.412, 0.41],
    rounds: 0,
    details: times(width, () => 1),
    params: LEARNER_SCHEMAS.LogisticRegression.parse({}),
    ...overrides,
  };
}

async function storeExamples(key, { numClasses, labels, margins }, shards, { work }) {
  const size = numClasses === 2 ? 1 : numClasses;
  for (let shard = 0; shard < shards; shard++) {
    const [from, to] = [shard, shard + 1].map((end) => Math.floor((end * labels.length) / shards));
    const values = Float64Array.from(margins.slice(from, to).flat());
    const offsets = Uint32Array.from(times(to - from + 1, (row) => row * size));
    const indices = Int32Array.from(values, (_, i) => i % size);
    await work.put(examplesRef({ key }, shard), {
      features: { type: 'vector', size, offsets, indices, values },
      labels: Int32Array.from(labels.slice(from, to)),
    });
  }
  return { key, shards, rows: labels.length };
}

export async function evaluate(
  { train, test },
  { shards = 1, positive, onStep, context = stepContext() } = {},
) {
  const training = await context.work.put('training', identityTraining(train.numClasses));
  const classes = times(train.numClasses, (i) => i);
  const target = await context.work.put('target', {
    task: 'classification',
    classes,
    positive: positive ?? classes.length - 1,
  });
  const sets = {
    train: await storeExamples('train', train, shards, context),
    test: test && (await storeExamples('test', test, shards, context)),
  };
  return context.work.get(
    await runFlow(
      evaluateLearner({ learner: 'LogisticRegression', training, sets, target }),
      operations,
      context,
      onStep,
    ),
  );
}

/** The task's warnings and the learner's. */
export async function warningsFor({ classes, training, ...outcome }) {
  const learner = await LEARNERS.LogisticRegression.training();
  const advice = { params: training.params, againstOverfitting: learner.againstOverfitting(training) };
  return [...classWarnings({ target: { classes }, ...advice, ...outcome }), ...learner.warnings(training)];
}
