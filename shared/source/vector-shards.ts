// Shards are sized by their rows, and a row with an embedding is as large as a thousand others.
import type { RowSlice } from '../formats/parquet/chunks.ts';
import { sum } from '../sum.ts';
import type { ShardColumn } from './plan.ts';
import type { RowGroupRun } from './row-groups.ts';
import type { ParquetSurvey } from './survey.ts';

/** About how many numbers the vectors of a shard hold: 48 MiB as they are read. */
const SHARD_ENTRIES = 2 ** 22;
/** A vector that a file lacks may be filled in. One that is wider than this is taken to be sparse. */
const MOST_FILLED = 4096;

export interface FittedRun extends RowGroupRun {
  slice?: RowSlice;
}

/** Cuts a run between its row groups, and within one if need be, so that each part's vectors fit a step. */
export function fitVectors(run: RowGroupRun, survey: ParquetSurvey, columns: ShardColumn[]): FittedRun[] {
  if (columns.every(({ vectorSize }) => vectorSize === undefined)) return [run];
  const lacking = columns.filter(({ from }) => 'constant' in from);
  const filled = sum(lacking.map(({ vectorSize = 0 }) => Math.min(vectorSize, MOST_FILLED)));
  const runs: FittedRun[] = [];
  let { firstRow } = run;
  let room = 0;
  for (const index of run.rowGroups) {
    const { rows, entries: stored = 0 } = survey.rowGroups[index];
    const entries = stored + rows * filled;
    const last = runs.at(-1);
    if (last && entries <= room) {
      last.rowGroups.push(index);
      last.rows += rows;
    } else {
      for (const slice of slicesOf(rows, entries)) {
        const { from = 0, to = rows } = slice ?? {};
        runs.push({ rowGroups: [index], firstRow: firstRow + from, rows: to - from, slice });
      }
      room = SHARD_ENTRIES;
    }
    room -= entries;
    firstRow += rows;
  }
  return runs;
}

/** A row group's rows in even parts. `undefined` stands for all of them. */
export function slicesOf(rows: number, entries: number): (RowSlice | undefined)[] {
  const count = Math.min(rows, Math.ceil(entries / SHARD_ENTRIES));
  if (count <= 1) return [undefined];
  const boundary = (part: number) => Math.floor((rows * part) / count);
  return Array.from({ length: count }, (_, part) => ({ from: boundary(part), to: boundary(part + 1) }));
}
