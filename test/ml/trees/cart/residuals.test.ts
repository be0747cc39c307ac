import { expect, test } from 'vitest';
import { Arena } from '../../../../shared/engine/wasm/arena.ts';
import { GBT_LOSSES } from '../../../../shared/ml/trees/cart/gbt-losses.ts';
import { nearestExp } from '../../../../shared/ml/trees/cart/nearest-exp.ts';
import { expectClose } from '../../../learners/common.ts';
import { seededRandom } from '../../../support/synthetic.ts';

test.each([
  [1, false],
  [2101, false],
  [300, true],
  [301, true],
])('the logistic kernel agrees with its reference on %i rows, weighted: %s', (rows, isWeighted) => {
  const [arena, random] = [new Arena(), seededRandom(rows)];
  const filled = (value) => {
    const array = arena.allocate(Float64Array, rows);
    for (let row = 0; row < rows; row++) array[row] = value(row);
    return array;
  };
  const labels = filled(() => +(random() < 0.5));
  const weights = filled(() => (isWeighted ? 3 * random() : 1));
  const margins = filled((row) => (row % 50 === 7 ? 1000 : 8) * (random() - 0.5));
  const residuals = filled(() => 0);
  const addresses = [labels, isWeighted && weights, margins, residuals].map((array) => array.byteOffset ?? 0);
  const total = arena.kernels.logisticResiduals(rows, ...addresses);

  const { residual, loss } = GBT_LOSSES.logistic;
  expectClose(
    [...residuals],
    [...labels].map((label, row) => residual(label, margins[row])),
    1e-11,
  );
  expectClose(
    total,
    labels.reduce((sum, label, row) => sum + weights[row] * loss(label, margins[row]), 0),
    1e-11,
  );
});

test('nearestExp is within a bit of Math.exp, and agrees with Java where that does not', () => {
  const random = seededRandom(1);
  for (const x of [0, 750, -750, ...Array.from({ length: 2000 }, () => 1400 * (random() - 0.5) ** 3)])
    expect(nearestExp(x) === Math.exp(x) || Math.abs(nearestExp(x) / Math.exp(x) - 1) <= Number.EPSILON).toBe(
      true,
    );
  const java = [0.003064826541736149, 0.06452763151950454, 1.35949197753072, 28.644024545529813];
  expect([-94983, -44977, 5040, 55058].map((n) => nearestExp(n / 16_411))).toEqual(java);
});
