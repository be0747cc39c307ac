import type { SourcePlan } from '../data/source/plan.ts';
import type { Warning } from '../errors.ts';
import type { RowCounts } from '../model/summary.ts';
import type { Evaluations } from '../tasks/metric.ts';
import { counted } from '../words.ts';
import type { RowStats } from './prepared-shards.ts';

export function rowCounts(
  { rowFlow, skipped }: RowStats,
  plan: SourcePlan,
  { train, test }: Evaluations,
): RowCounts {
  const labelling = [...rowFlow.train, ...rowFlow.test].filter(({ step }) => step === 'label');
  return {
    read: rowFlow.train[0].rowsOut,
    testRead: rowFlow.test[0]?.rowsOut ?? 0,
    pruned: plan.rowsPruned,
    skipped: skipped.count,
    unlabelled: labelling.reduce((total, { rowsIn, rowsOut }) => total + rowsIn - rowsOut, 0),
    train: train.metrics.rows,
    test: test?.metrics.rows ?? 0,
  };
}

/** Rows that went missing on the way and that nobody asked to lose. */
export function preparationWarnings({ skipped, nearMiss }: RowStats): Warning[] {
  const warnings = nearMiss ? [nearMiss] : [];
  if (skipped.count > 0) {
    const message = `Skipped ${counted(skipped.count, 'unreadable row')}. The first: ${skipped.examples[0].message}`;
    warnings.push({ code: 'skipped-rows', message });
  }
  return warnings;
}
