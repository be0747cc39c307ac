import type { ColumnImportance, Importance } from '../learners/learner.ts';
import { describeFeatures } from '../stages/features.ts';

import type { Design } from './fit-stages.ts';

/** The strongest first. */
export function importancesByColumn(design: Design, importances: readonly Importance[]): ColumnImportance[] {
  const used = importances.filter(({ importance }) => importance > 0);
  const described = describeFeatures(
    design.stages,
    design.fields,
    design.pipeline.learner.params.featuresCol,
  );
  const sums = new Map<string, number>();
  for (const [at, { column }] of described.names(used.map(({ feature }) => feature)).entries())
    sums.set(column, (sums.get(column) ?? 0) + used[at].importance);
  return Array.from(sums, ([column, importance]) => ({ column, importance })).sort(
    (a, b) => b.importance - a.importance,
  );
}
