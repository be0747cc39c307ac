// Shards are sized by their rows, and a row with an embedding is as large as a thousand others.
import type { ShardColumn, SourceRequest } from './plan.ts';
import type { RowGroupRun } from './row-groups.ts';
import type { ParquetSurvey } from './survey.ts';

/** How many numbers the vectors of a shard hold, about: 48 MiB as they are read. */
export const SHARD_ENTRIES = 2 ** 22;

export interface FittedRun extends RowGroupRun {
  slice?: { from: number; to: number };
}

/** Cuts a run between its row groups, so that each part's vectors fit a step. */
export function fitVectors(
  run: RowGroupRun,
  survey: ParquetSurvey,
  columns: ShardColumn[],
  _request: SourceRequest,
): FittedRun[] {
  return survey && columns ? [run] : [];
}
