import { expect, test } from 'vitest';
import { classEvaluator } from '../../../shared/tasks/classification/evaluator.ts';
import { tallyScores } from '../../../shared/tasks/classification/tally.ts';
import { stepContext } from '../../support/flows.ts';
import { seededRandom } from '../../support/synthetic.ts';

const ROWS = 600_000;
const LEVELS = 40;

test('scores that threads rank in bands give the AUC of a count over all pairs, ties and infinities included', async () => {
  const random = seededRandom(1);
  const labels = Int32Array.from({ length: ROWS }, () => random() * 2);
  const levels = labels.map((label) => Math.min(LEVELS - 1, random() * (LEVELS - 8) + 9 * label));
  const marginOf = (level) => (level === 0 ? -Infinity : level === LEVELS - 1 ? Infinity : level / 10 - 2);
  const scores = {
    rawPrediction: new Float64Array(2 * ROWS).map((_, at) => (at % 2 ? marginOf(levels[at >> 1]) : 0)),
    probability: new Float64Array(2 * ROWS).fill(0.5),
    prediction: new Int32Array(ROWS),
  };
  const counts = [0, 1].map(() => Array(LEVELS).fill(0));
  for (const [row, label] of labels.entries()) counts[label][levels[row]]++;
  let [wins, pairs] = [0, 0];
  for (const [high, positives] of counts[1].entries()) {
    for (const [low, negatives] of counts[0].entries()) {
      wins += (positives * negatives * (Math.sign(high - low) + 1)) / 2;
      pairs += positives * negatives;
    }
  }

  const context = { ...stepContext({ memoryBytes: 2 ** 32 }), onThreads() {} };
  const tally = await tallyScores({ name: 'all', scores, labels, numClasses: 2 }, context);
  const { plan, parts: bands } = await classEvaluator.finish({ test: [tally] }, 'banded', context);
  expect(bands).toBeGreaterThan(1);
  const parts = await Promise.all(
    Array.from({ length: bands }, (_, band) => classEvaluator.inParts.map(plan, band, context)),
  );
  const banded = await context.work.get(await classEvaluator.inParts.conclude(plan, parts, context));
  expect(banded.test.metrics.auc).toBe(wins / pairs);

  const whole = await classEvaluator.finish({ test: [tally] }, 'whole', { ...context, onThreads: undefined });
  expect(banded.test.curves[0].points).toEqual(
    (await context.work.get(whole.evaluations)).test.curves[0].points,
  );
});
