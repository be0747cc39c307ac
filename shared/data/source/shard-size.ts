// Shards are sized by what their rows take once decoded, since a few stored bytes can stand for any number of rows.

import type { Sizing } from '../../engine/flow/context.ts';
import { UserError } from '../../errors.ts';
import { MIB } from '../../limits.ts';
import type { RowSlice } from '../formats/parquet/chunks.ts';

/** A step holds several copies of a shard: as read, as split, as each stage makes it, and as it is stored. */
const SHARE_OF_MEMORY = 0.08;
const DECODED_BYTES = { least: MIB, most: 96 * MIB };
const VALUE_BYTES = 8;
/** Its number, draw, label and scores. */
const ROW_BYTES = 64;
/** Text grows more than numbers do, into words and pairs of words. */
const TEXT_WEIGHT = 2;
/** Only a damaged footer is likely to ask for more. */
const MOST_SLICES = 50_000;

/** Neighbouring row groups, or a slice of one. */
export interface RowGroupRun {
  rowGroups: number[];
  slice?: RowSlice;
  firstRow: number;
}

/** The decoded bytes that a shard may hold. */
export function shardCapacity({ memoryBytes }: Sizing): number {
  return Math.min(DECODED_BYTES.most, Math.max(DECODED_BYTES.least, SHARE_OF_MEMORY * memoryBytes));
}

/** `values` counts cells and the numbers of vectors. */
export function decodedBytes({ rows = 0, values = 0, textBytes = 0 }): number {
  return rows * ROW_BYTES + values * VALUE_BYTES + textBytes * TEXT_WEIGHT;
}

/** Cuts a run between its row groups, and within one if need be. A `load` of 1 fills a shard. */
export function cutRun(
  file: string,
  run: RowGroupRun,
  sizeOf: (rowGroup: number) => { rows: number; load: number },
): RowGroupRun[] {
  const runs: RowGroupRun[] = [];
  let { firstRow } = run;
  let room = 0;
  for (const index of run.rowGroups) {
    const group = sizeOf(index);
    const { from = 0, to = group.rows } = run.slice ?? {};
    const load = (group.load * (to - from)) / group.rows;
    const last = runs.at(-1);
    if (last && load <= room) last.rowGroups.push(index);
    else {
      for (const part of slicesOf(file, to - from, load)) {
        const slice = part ? { from: from + part.from, to: from + part.to } : run.slice;
        runs.push({ rowGroups: [index], slice, firstRow: firstRow + (part?.from ?? 0) });
      }
      room = 1;
    }
    room -= load;
    firstRow += to - from;
  }
  return runs;
}

/** A row group's rows in even parts. `undefined` stands for all of them. */
export function slicesOf(file: string, rows: number, load: number): (RowSlice | undefined)[] {
  const count = Math.min(rows, Math.ceil(load));
  if (count <= 1) return [undefined];
  if (count > MOST_SLICES) {
    const message = `A row group of ${file} has ${rows} rows and would make ${count} shards, and the limit is ${MOST_SLICES}. Write the file again with smaller row groups.`;
    throw new UserError('row-group-too-large', message, { file });
  }
  const boundary = (part: number) => Math.floor((rows * part) / count);
  return Array.from({ length: count }, (_, part) => ({ from: boundary(part), to: boundary(part + 1) }));
}
