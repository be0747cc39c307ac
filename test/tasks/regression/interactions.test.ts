import { expect, test } from 'vitest';
import { findInteractions } from '../../../shared/tasks/regression/interactions.ts';
import { draws } from './synthetic.ts';

const ROWS = 600;

function found(seed, labelOf) {
  const { uniform, normal } = draws(seed);
  const [a, b] = [0, 1].map(() => Float64Array.from({ length: ROWS }, normal));
  const ids = Int32Array.from({ length: ROWS }, () => Math.floor(3 * uniform() ** 2));
  const labels = a.map((_, row) => labelOf(a[row], b[row], ids[row], normal()));
  return findInteractions([{ values: a }, { values: b }, { groups: { ids, size: 3 } }], labels);
}

test('finds a slope that differs by category', () => {
  const [interaction, ...more] = found(1, (a, b, kind, noise) => a * (1 + kind) + b + noise);
  expect([interaction, more]).toEqual([{ number: 0, other: 2, levels: [1, 2] }, []]);
});

test('finds a product of numbers', () => {
  expect(found(2, (a, b, _, noise) => 2 * a + b + a * b + noise)).toEqual([{ number: 0, other: 1 }]);
});

test.each([
  ['noise', (a, b, kind, noise) => a + b + kind + noise],
  ['heavy-tailed noise that grows', (a, b, kind, noise) => a + b + kind + a * noise ** 3],
  ['no noise', (a, b, kind) => a + b + kind],
])('finds none in a sum with %s', (_, labelOf) => {
  for (let seed = 1; seed <= 8; seed++) expect(found(seed, labelOf)).toEqual([]);
});
