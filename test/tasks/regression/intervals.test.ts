import { expect, test } from 'vitest';
import { boundsAt } from '../../../shared/tasks/regression/intervals/bounds.ts';
import { calibrate, coverageOf, covers } from '../../../shared/tasks/regression/intervals/calibrate.ts';
import { draws } from './synthetic.ts';

const { uniform, normal } = draws(1);

/** Predictions from 0 to 10, and one feature that is 1 in about a third of the rows. */
function fitted(length, noiseOf) {
  const predictions = Float64Array.from({ length }, () => 10 * uniform());
  const values = predictions.map(() => Number(uniform() < 0.3));
  const offsets = Uint32Array.from({ length: length + 1 }, (_, row) => row);
  const features = { size: 1, offsets, indices: new Int32Array(length), values };
  return {
    predictions,
    features,
    labels: predictions.map((value, row) => value + noiseOf(value, values[row])),
  };
}

function shareCovered(calibration, level, { predictions, features, labels }, isCounted = () => true) {
  const bounds = boundsAt({ calibration }, level, predictions, features);
  const rows = [...labels.keys()].filter((row) => isCounted(predictions[row], features.values[row]));
  return rows.filter((row) => covers(bounds, row, labels[row])).length / rows.length;
}

test.each([
  ['even', () => normal()],
  ['growing with the prediction', (prediction) => (0.2 + prediction) * normal()],
  ['larger for a category', (_, flag) => (1 + 4 * flag) * normal()],
  ['skewed', () => Math.exp(normal()) - 1.6],
])('intervals hold their level, in each part of the rows too, where errors are %s', (_, noiseOf) => {
  const [train, heldOut, fresh] = [4000, 3000, 6000].map((length) => fitted(length, noiseOf));
  const { calibration, crossFitted } = calibrate(train, heldOut, false);
  for (const level of [0.5, 0.77, 0.9, 0.99])
    expect(Math.abs(shareCovered(calibration, level, fresh) - level)).toBeLessThan(0.03);
  for (const part of [(value) => value < 3, (value) => value > 7, (_, flag) => flag, (_, flag) => !flag])
    expect(Math.abs(shareCovered(calibration, 0.9, fresh, part) - 0.9)).toBeLessThan(0.04);
  for (const bounds of crossFitted)
    expect(coverageOf(bounds, heldOut.labels).covered / 3000).toBeCloseTo(bounds.level, 1);
  expect(JSON.stringify(calibration).length).toBeLessThan(25_000);
});

test('19 rows give 90% on average, however well the training rows were memorised', () => {
  const [train, fresh] = [fitted(50, () => 0), fitted(100, normal)];
  const shares = Array.from({ length: 200 }, () =>
    shareCovered(calibrate(train, fitted(19, normal), false).calibration, 0.9, fresh),
  );
  expect(Math.abs(shares.reduce((a, b) => a + b) / shares.length - 0.9)).toBeLessThan(0.025);
});

test('the measured coverage is not that of the rows which set the width', () => {
  const heldOut = fitted(11, normal);
  const { calibration, crossFitted } = calibrate(fitted(50, normal), heldOut, false);
  expect(shareCovered(calibration, 0.9, heldOut)).toBe(1);
  expect(
    coverageOf(
      crossFitted.find(({ level }) => level === 0.9),
      heldOut.labels,
    ).covered,
  ).toBeLessThan(11);
});

test('intervals are nested, hold their prediction, and stop at 0 where labels do', () => {
  const { calibration } = calibrate(
    fitted(500, () => 3 + normal() ** 3),
    fitted(500, () => 5 * normal()),
    true,
  );
  const predictions = Float64Array.of(-1e300, -2, 0, 0.1, 5, 1e308);
  const { features } = fitted(predictions.length, normal);
  const [narrow, wide] = [0.1, 0.99].map((level) => boundsAt({ calibration }, level, predictions, features));
  for (const [row, prediction] of predictions.entries()) {
    const ends = [
      Math.min(0, prediction),
      wide.low[row],
      narrow.low[row],
      prediction,
      narrow.high[row],
      wide.high[row],
    ];
    expect(ends.toSorted((a, b) => a - b)).toEqual(ends);
    expect(ends.every(Number.isFinite)).toBe(true);
  }
});

test('too few rows for a level are refused, with the highest level that works', () => {
  const rows = fitted(12, normal);
  const target = { calibration: calibrate(rows, rows, false).calibration };
  const at = (level) => () => boundsAt(target, level, rows.predictions, rows.features);
  expect(at(0.95)).toThrow(/takes 19 test rows.* 12\. Ask for at most 0\.92\./);
  expect(at(0.92)).not.toThrow();
});
