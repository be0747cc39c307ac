import { sum } from '../../../sum.ts';
import type { Growth } from './growth.ts';

/** Spark's `featureImportances`, the strongest first. With `isPerTree`, as in a forest, each tree counts the same. */
export function featureImportances({ trees, gains }: Growth, { isPerTree }: { isPerTree: boolean }) {
  const byFeature = new Map<number, number>();
  for (const [tree, { features }] of trees.entries()) {
    const unit = isPerTree ? sum(gains[tree]) : 1;
    for (const [split, feature] of features.entries())
      byFeature.set(feature, (byFeature.get(feature) ?? 0) + gains[tree][split] / unit);
  }
  const total = sum([...byFeature.values()]);
  return Array.from(byFeature, ([feature, gain]) => ({ feature, importance: gain / total })).sort(
    (a, b) => b.importance - a.importance || a.feature - b.feature,
  );
}
