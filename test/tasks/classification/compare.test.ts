import { expect, test } from 'vitest';
import { compareModels } from '../../../shared/tasks/classification/compare.ts';
import { describeDifference, isClearlyWorse } from '../../../shared/tasks/difference.ts';
import { METRICS } from '../../../shared/tasks/registry.ts';
import { seeded, times } from './synthetic.ts';

function judge(request) {
  const difference = compareModels(request);
  const reason = describeDifference(difference, METRICS[difference.metric]);
  return { ...difference, clearlyWorse: isClearlyWorse(difference), reason };
}

/** Two models that see the same signal, each through noise of its own. */
function compare({ rows, candidateNoise, liveNoise, numClasses = 2, seed = 1, oneClass = false }) {
  const { normal, uniform } = seeded(seed);
  const labels = Int32Array.from(times(rows, () => (oneClass ? 1 : uniform() * numClasses)));
  const signal = Array.from(labels, (label) => times(numClasses, (i) => normal() + 1.5 * (i === label)));
  const model = (noise) =>
    Float64Array.from(
      signal.flatMap((margins) => {
        const odds = margins.map((margin) => Math.exp(margin + noise * normal()));
        return odds.map((own) => own / odds.reduce((a, b) => a + b));
      }),
    );
  return judge({ labels, numClasses, candidate: model(candidateNoise), live: model(liveNoise) });
}

test('a noisier model is clearly worse, and says by what', () => {
  const binary = compare({ rows: 2000, candidateNoise: 1, liveNoise: 0 });
  expect(binary).toMatchObject({ clearlyWorse: true, metric: 'auc' });
  expect(binary.reason).toMatch(
    /same 2,000 rows, its AUC is 0\.8\d+ and the live version's is 0\.9\d+: clearly worse/,
  );
  expect(compare({ rows: 2000, candidateNoise: 1, liveNoise: 0, numClasses: 3 })).toMatchObject({
    clearlyWorse: true,
    metric: 'logLoss',
  });
});

test('the same model, a better one and a negligibly worse one pass', () => {
  expect(compare({ rows: 500, candidateNoise: 0, liveNoise: 0 }).reason).toMatch(/no worse/);
  expect(compare({ rows: 500, candidateNoise: 0, liveNoise: 1 }).clearlyWorse).toBe(false);
  const slight = compare({ rows: 20_000, candidateNoise: 0.15, liveNoise: 0 });
  expect(slight).toMatchObject({
    clearlyWorse: false,
    reason: expect.stringMatching(/too little to matter/),
  });
});

test('equally good models are seldom held', () => {
  const held = times(200, (seed) => compare({ rows: 150, candidateNoise: 0.7, liveNoise: 0.7, seed }));
  expect(held.filter((one) => one.clearlyWorse).length).toBeLessThanOrEqual(10);
});

test('rows of one class are compared by log loss', () => {
  expect(compare({ rows: 500, candidateNoise: 2, liveNoise: 0, oneClass: true })).toMatchObject({
    clearlyWorse: true,
    metric: 'logLoss',
  });
});

test('a single row of a class is not enough for an AUC', () => {
  const labels = Int32Array.from(times(40, (row) => Number(row === 0)));
  const model = (first) =>
    Float64Array.from(times(40, (row) => (row ? row / 41 : first)).flatMap((p) => [1 - p, p]));
  expect(judge({ labels, numClasses: 2, candidate: model(0.5), live: model(0.99) })).toMatchObject({
    metric: 'logLoss',
    clearlyWorse: false,
  });
});
