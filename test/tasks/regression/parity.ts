// Synthetic labels and predictions, and what Spark and scikit-learn make of them.
import { expect } from 'vitest';
import { compareErrors } from '../../../shared/tasks/regression/compare.ts';
import { evaluationOf } from '../../../shared/tasks/regression/metrics.ts';
import { mergeTallies, tallyErrors } from '../../../shared/tasks/regression/tally.ts';
import { draws } from './synthetic.ts';

function synthetic(name, centre, scale, shape = (value) => value) {
  const { normal } = draws(name.length);
  const truths = Array.from({ length: 400 }, () => shape(normal()));
  const around = (noise) => truths.map((truth) => centre + scale * (truth + noise * normal()));
  return {
    name,
    mean: centre + scale / 8,
    labels: around(0.5),
    predictions: around(0.2),
    rival: around(0.4),
  };
}

export const CASES = [
  synthetic('plain', 10, 3),
  synthetic('a billion, give or take one', 1e9, 1),
  synthetic('tiny and negative', -4e-9, 1e-9),
  synthetic('heavy-tailed', 0, 1000, (value) => Math.exp(value)),
];

/** Tallies the rows in parts of this size. */
export function evaluate({ predictions, labels, mean }, size = labels.length) {
  const parts = Array.from({ length: Math.ceil(labels.length / size) }, (_, part) => {
    const slice = (values) => Float64Array.from(values.slice(part * size, (part + 1) * size));
    return tallyErrors(slice(predictions), slice(labels), mean);
  });
  return evaluationOf(mergeTallies(parts));
}

function expectNear(own, theirs, tolerance) {
  for (const [key, value] of Object.entries(theirs))
    expect(Math.abs(own[key] / value - 1), key).toBeLessThan(tolerance);
}

export function expectParity(rows, { spark, sklearn, baseline, bootstrap, standardError }) {
  for (const size of [400, 37, 1]) {
    const evaluation = evaluate(rows, size);
    expectNear(evaluation.metrics, sklearn, 1e-11);
    expectNear(evaluation.baseline, baseline, 1e-8);
    // Spark's own variance loses digits at 1e9.
    expectNear(evaluation.metrics, spark, 1e-6);
    for (const [metric, [low, high]] of Object.entries(bootstrap)) {
      const [ownLow, ownHigh] = evaluation.intervals[metric];
      expect(Math.max(Math.abs(ownLow - low), Math.abs(ownHigh - high)), metric).toBeLessThan(
        0.25 * (high - low),
      );
    }
  }
  const difference = compareErrors(
    ...[rows.labels, rows.predictions, rows.rival].map((all) => Float64Array.from(all)),
  );
  expectNear(difference, { standardError }, 0.1);
}
