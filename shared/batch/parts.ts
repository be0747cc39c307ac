// A part is what one step scores. It is a shard, unless a shard's scores, or the columns that are only
// written out again, would not fit in memory.

import { openBytes } from '../data/source/bytes.ts';
import type { SourceShard } from '../data/source/plan.ts';
import { cutRun, decodedBytes, shardCapacity } from '../data/source/shard-size.ts';
import type { StepContext } from '../engine/flow/context.ts';
import { UserError } from '../errors.ts';
import { sum } from '../sum.ts';
import { taskOf } from '../tasks/registry.ts';
import type { ScoringJob } from './job.ts';

/** A raw and a final score, its column, and its text while the block is put together. */
const BYTES_PER_WRITTEN_SCORE = 96;
const SHARE_OF_MEMORY_FOR_SCORES = 1 / 4;
/** A number as CSV. */
const CELL_CHARACTERS = 12;
/** Blob Storage's limit, less the block that ends the file. */
const MOST_PARTS = 49_999;

/** Rows `from..to` of a shard. */
export interface Part {
  shard: SourceShard;
  from: number;
  to: number;
  /** For a slice of a row group that is copied to the output: the parts that make up that row group. */
  slices?: { from: number; to: number };
}

/** Parquet's own columns are copied as they are stored. */
const copiesRowGroups = ({ input, format }: ScoringJob) => input.format === 'parquet' && format === 'parquet';

export async function divideIntoParts(
  job: ScoringJob,
  shards: SourceShard[],
  rows: number,
  context: StepContext,
): Promise<Part[]> {
  const scoreBytes = context.sizing.memoryBytes * SHARE_OF_MEMORY_FOR_SCORES;
  const { target } = job.model;
  const mostRows = Math.ceil(scoreBytes / BYTES_PER_WRITTEN_SCORE / taskOf(target).scoresPerRow(target));
  const fitted = job.input.format === 'parquet' ? await cutParquet(job, shards, mostRows, context) : shards;
  const whole = fitted.map((shard, i) => {
    // Bad rows have numbers but are not among `rows`. The shard that holds one fails when it is read.
    const end = fitted[i + 1]?.firstRow ?? rows;
    return { shard, from: 0, to: Math.max(1, end - shard.firstRow) };
  });
  const parts = copiesRowGroups(job) ? withSlices(whole) : whole.flatMap((part) => divide(part, mostRows));
  if (parts.length <= MOST_PARTS) return parts;
  const file = job.file.relativePath;
  const message = `${file} would be scored in ${parts.length} parts, and a blob can hold ${MOST_PARTS}. Split the file.`;
  throw new UserError('file-too-large', message, { file });
}

function divide(part: Part, mostRows: number): Part[] {
  const rows = part.to;
  return Array.from({ length: Math.ceil(rows / mostRows) }, (_, i) => ({
    ...part,
    from: i * mostRows,
    to: Math.min(rows, (i + 1) * mostRows),
  }));
}

function withSlices(parts: readonly Part[]): Part[] {
  let slices = { from: 0, to: 0 };
  return parts.map((part, index) => {
    const slice = part.shard.part.format === 'parquet' && part.shard.part.slice;
    if (!slice) return part;
    if (slice.from === 0) slices = { from: index, to: index };
    // The slices of a row group share this object.
    slices.to++;
    return { ...part, slices };
  });
}

/** Shards are sized by the columns that the model reads, and the output has all of them. */
async function cutParquet(job: ScoringJob, shards: SourceShard[], mostRows: number, context: StepContext) {
  const { openParquet } = await import('../data/formats/parquet/open.ts');
  const { rowGroups, fields, vectors, textBytes } = await openParquet(openBytes(job.file, context));
  const texts = job.format === 'csv' ? await textBytes(fields.map(({ name }) => name)) : [];

  function outputBytes(index: number): number {
    const { rows, storedBytes } = rowGroups[index];
    if (job.format !== 'csv') return copiesRowGroups(job) ? storedBytes() : 0;
    const values = rows * fields.length + sum(vectors.map(({ entries }) => entries(index)));
    return decodedBytes({ values, textBytes: texts[index] + values * CELL_CHARACTERS });
  }
  function sizeOf(index: number) {
    const { rows } = rowGroups[index];
    return { rows, load: Math.max(rows / mostRows, outputBytes(index) / shardCapacity(context.sizing)) };
  }
  return shards.flatMap((shard): SourceShard[] => {
    if (shard.part.format !== 'parquet') return [shard];
    return cutRun(job.file.relativePath, { ...shard.part, firstRow: shard.firstRow }, sizeOf).map(
      ({ firstRow, ...run }) => ({ ...shard, firstRow, part: { format: 'parquet', ...run } }),
    );
  });
}
