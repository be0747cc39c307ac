import { expect, test } from 'vitest';
import { Arena } from '../../../../shared/engine/wasm/arena.ts';
import { copyLimits, drawSubset, subsetSize, treeSalt } from '../../../../shared/ml/trees/cart/sampling.ts';
import { drawOf } from '../../../learners/logistic-regression/support.ts';

const ROWS = 40_000;
const draws = Uint32Array.from({ length: ROWS }, (_, row) => drawOf(row));

function copiesOf(tree, bagging) {
  const arena = new Arena();
  const [own, limits] = [draws, copyLimits(bagging)].map((numbers) => {
    const array = arena.allocate(Uint32Array, numbers.length);
    array.set(numbers);
    return array.byteOffset;
  });
  const copies = arena.allocate(Uint8Array, ROWS);
  arena.kernels.drawCopies(ROWS, own, copies.byteOffset, treeSalt(7, tree), limits);
  return copies;
}

test.each([
  [{ bootstrap: true, subsamplingRate: 1 }, [0.368, 0.368, 0.184, 0.061, 0.015, 0.003]],
  [{ bootstrap: true, subsamplingRate: 0.5 }, [0.607, 0.303, 0.076, 0.013, 0.002]],
  [{ bootstrap: false, subsamplingRate: 0.3 }, [0.7, 0.3, 0]],
])('with %o rows are drawn as often as their distribution says', (bagging, shares) => {
  const copies = copiesOf(0, bagging);
  for (const [count, share] of shares.entries())
    expect(Math.abs(copies.filter((own) => own === count).length / ROWS - share)).toBeLessThan(0.008);
});

test('two trees draw their rows independently', () => {
  const [first, second] = [0, 1].map((tree) => copiesOf(tree, { bootstrap: false, subsamplingRate: 0.5 }));
  expect(first.filter((own, row) => own && second[row]).length / ROWS).toBeCloseTo(0.25, 2);
});

test('the strategies give as many features as in Spark', () => {
  const strategies = ['all', 'sqrt', 'log2', 'onethird', '0.1', '1.0', '1', '7', '99'];
  expect(strategies.map((strategy) => subsetSize(strategy, 28))).toEqual([28, 6, 5, 10, 3, 28, 1, 7, 28]);
  expect(subsetSize('log2', 1)).toBe(1);
});

test('each feature is drawn equally often, and those that cannot be split on take their share', () => {
  const times = Array(5).fill(0);
  for (let node = 0; node < 5000; node++) {
    expect(drawSubset([0, 1, 2, 3, 4], 2, 5, treeSalt(1, node)).length).toBe(2);
    for (const column of drawSubset([0, 1, 2, 3, 4], 3, 10, treeSalt(1, node))) times[column]++;
  }
  for (const count of times) expect(Math.abs(count / 5000 - 0.3)).toBeLessThan(0.02);
});
