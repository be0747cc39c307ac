import { describe, expect, test } from 'vitest';
import { modelsThatFit } from '../../../shared/learners/blend/size.ts';
import { bestWeights } from '../../../shared/learners/blend/stacking.ts';
import { weighCandidates } from '../../../shared/learners/blend/weigh.ts';
import { seededRandom } from '../../support/synthetic.ts';

const ROWS = 12_000;

/** Three candidates of unrelated margins, and labels that are drawn from the blend `truth` of them. */
function heldOut(kind, truth, { rows = ROWS, seed = 1 } = {}) {
  const random = seededRandom(seed);
  const prior = { quantity: [50], 'two classes': [-0.5], 'three classes': [0, 0.5, -1] }[kind];
  const width = prior.length;
  const candidates = truth.map(() => Float64Array.from({ length: rows * width }, () => 6 * random() - 3));
  const draw = (_, row) => {
    const margins = prior.map((start, k) =>
      truth.reduce((margin, weight, c) => margin + weight * candidates[c][row * width + k], start),
    );
    if (kind === 'quantity') return margins[0] + random() - 0.5;
    const odds = width === 1 ? [1, Math.exp(margins[0])] : margins.map(Math.exp);
    let left = random() * odds.reduce((a, b) => a + b);
    return odds.findIndex((own) => {
      left -= own;
      return left <= 0;
    });
  };
  const labels = (kind === 'quantity' ? Float64Array : Int32Array).from({ length: rows }, draw);
  return { labels, weights: new Float64Array(rows).fill(1), prior, candidates };
}

describe.each(['quantity', 'two classes', 'three classes'])('%s', (kind) => {
  test('finds the weights that made the labels, and none below 0', () => {
    const found = bestWeights(heldOut(kind, [0.3, 0.9, -0.02]), [0, 1, 2]);
    expect(found).toEqual([expect.closeTo(0.3, 1), expect.closeTo(0.9, 1), expect.closeTo(0, 1)]);
    expect(bestWeights(heldOut(kind, [0.5, 0.5, -0.5], { rows: 500 }), [0, 1, 2])[2]).toBe(0);
  });

  test('keeps the linear model where the others know nothing, or it only wants stretching', () => {
    for (const seed of [1, 2, 3])
      for (const stretch of [1, 1.5])
        expect(weighCandidates(heldOut(kind, [stretch, 0, 0], { rows: 400, seed }))).toBeUndefined();
  });

  test('drops what is too light to matter, and what there is no room for', () => {
    expect(weighCandidates(heldOut(kind, [0, 1, 0.01], { rows: 3000 }))).toEqual([0, expect.any(Number), 0]);
    expect(weighCandidates(heldOut(kind, [0.5, 0.3, 0.8], { rows: 1000 }), 1)[1]).toBe(0);
  });
});

test("the weights don't depend on the units of the rows' weights or of a quantity", () => {
  const rows = heldOut('quantity', [0.3, 0.5, 0.1], { rows: 30 });
  const rescaled = {
    labels: rows.labels.map((label) => 1e6 * label),
    weights: rows.weights.map(() => 1e-4),
    prior: [1e6 * rows.prior[0]],
    candidates: rows.candidates.map((margins) => margins.map((margin) => 1e6 * margin)),
  };
  expect(bestWeights(rescaled, [0, 1, 2])).toEqual(
    bestWeights(rows, [0, 1, 2]).map((weight) => expect.closeTo(weight, 6)),
  );
});

test("a blend that is too large gives up its lightest candidate's folds first, but never the last", () => {
  const stump = { tests: [0.5], leaves: [-1, 1] };
  const candidate = (weight, trees) => ({
    weight,
    models: Array.from({ length: 5 }, () => ({ trees: Array(trees).fill(stump) })),
  });
  const counts = (candidates, otherBytes = 0) =>
    modelsThatFit(candidates, otherBytes).map(({ length }) => length);
  expect(counts([candidate(0.9, 100), candidate(0.1, 100)])).toEqual([5, 5]);
  expect(counts([candidate(0.9, 600), candidate(0.1, 600)])).toEqual([5, 1]);
  expect(counts([candidate(0.5, 600), candidate(0.5, 600)])).toEqual([3, 3]);
  expect(counts([candidate(0.9, 100), candidate(0.1, 100)], 1e7)).toEqual([1, 1]);
});
