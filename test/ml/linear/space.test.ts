import { expect, test } from 'vitest';
import { mergeFeatureStats, statsOfShards } from '../../../shared/ml/linear/feature-stats.ts';
import { spaceOf } from '../../../shared/ml/linear/space.ts';
import { seededRandom } from '../../support/synthetic.ts';

const shape = { numFeatures: 300, strata: [0, 0], fitIntercept: true, margins: 1 };
const random = seededRandom(5);
/** Counts, mostly of 1. The later a feature, the more rows have it; every tenth is in none. */
const ROWS = Array.from({ length: 400 }, () =>
  Array.from({ length: shape.numFeatures }, (_, feature) =>
    feature % 10 > 0 && random() < (feature / shape.numFeatures) ** 3 ? Math.ceil(3 * random() ** 6) : 0,
  ),
);

function shardOf(rows) {
  const held = rows.map((row) => [...row.keys()].filter((feature) => row[feature] > 0));
  const offsets = [0];
  for (const { length } of held) offsets.push(offsets.at(-1) + length);
  return {
    labels: new Int32Array(rows.length),
    features: {
      size: shape.numFeatures,
      offsets: Uint32Array.from(offsets),
      indices: Int32Array.from(held.flat()),
      values: Uint8Array.from(rows.flat().filter(Boolean)),
    },
  };
}

function spaceOver(...parts) {
  const stats = parts.map((rows) => statsOfShards([shardOf(rows)], shape));
  return spaceOf(mergeFeatureStats(stats, shape), shape);
}

test('each feature in use has a slot with its count, mean and scale', () => {
  const { features, counts, means, scales } = spaceOver(ROWS);
  const used = [...ROWS[0].keys()].filter((feature) => ROWS.some((row) => row[feature] > 0));
  expect([...features.toSorted()]).toEqual(used);
  for (const [slot, feature] of features.entries()) {
    const column = ROWS.map((row) => row[feature]);
    const mean = column.reduce((total, value) => total + value) / column.length;
    const squares = column.reduce((total, value) => total + (value - mean) ** 2, 0);
    expect(counts[slot]).toBe(column.filter(Boolean).length);
    expect(means[slot]).toBeCloseTo(mean, 12);
    expect(1 / scales[slot]).toBeCloseTo(Math.sqrt(squares / (column.length - 1)), 12);
  }
});

test('frequent features come first, in an order that no sharding changes', () => {
  const { features, counts } = spaceOver(ROWS);
  const tiers = [...counts].map((count) => Math.floor(Math.log2(count)));
  expect(tiers).toEqual(tiers.toSorted((a, b) => b - a));
  expect(spaceOver(ROWS.slice(250), ROWS.slice(0, 7), ROWS.slice(7, 250)).features).toEqual(features);
});
