// Keeps a blend small enough to load and to score quickly.

import type { Tree } from '../../ml/trees/ensemble.ts';
import { sum } from '../../sum.ts';
import type { LinearTerms } from './state.ts';

export const MODEL_LIMITS = { trees: 3600, bytes: 8_500_000 };

/** As JSON. A leaf comes with a split, and a word with its place in the vocabulary and its IDF. */
export const LEAF_BYTES = 55;
const BYTES = { tree: 100, category: 4, coefficient: 22, feature: 40 };

function bytesOfTree({ leaves, tests }: Tree): number {
  const categories = sum(tests.map((test) => (Array.isArray(test) ? test.length : 0)));
  return BYTES.tree + LEAF_BYTES * leaves.length + BYTES.category * categories;
}

export const bytesOfLinear = ({ features, coefficients }: LinearTerms) =>
  features.length * (BYTES.feature + BYTES.coefficient * coefficients.length);

/**
 * Each candidate is the mean of its folds' models. This leaves out as few of those as it must, but never a
 * candidate's last. The variance of a mean of n is weight² ÷ n, so it is the one that adds least of that for its size.
 */
export function modelsThatFit<Model extends { trees: Tree[] }>(
  candidates: readonly { weight: number; models: readonly Model[] }[],
  otherBytes: number,
): Model[][] {
  const kept = candidates.map(({ models }, candidate) =>
    // Each candidate gives up other folds first, so that every row stays in some model.
    models.map((_, at) => {
      const model = models[(at + 2 * candidate) % models.length];
      return { model, trees: model.trees.length, bytes: sum(model.trees.map(bytesOfTree)) };
    }),
  );
  const total = (size: 'trees' | 'bytes') => sum(kept.flat().map((model) => model[size]));
  for (;;) {
    const isLarge = otherBytes + total('bytes') > MODEL_LIMITS.bytes;
    if (!isLarge && total('trees') <= MODEL_LIMITS.trees) break;
    const costs = kept.map((models, at) => {
      const n = models.length;
      return n > 1
        ? candidates[at].weight ** 2 / (n * (n - 1)) / models[n - 1][isLarge ? 'bytes' : 'trees']
        : Infinity;
    });
    if (Math.min(...costs) === Infinity) break;
    kept[costs.indexOf(Math.min(...costs))].pop();
  }
  return kept.map((models) => models.map(({ model }) => model));
}
