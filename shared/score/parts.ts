// A part is what one step scores. It is a shard, unless the model has so many classes that a shard's
// probabilities would not fit in memory.
import { UserError } from '../errors.ts';
import type { StepContext } from '../flow/context.ts';
import { LIMITS } from '../limits.ts';
import { openBytes } from '../source/bytes.ts';
import type { SourceShard } from '../source/plan.ts';
import type { ScoringJob } from './job.ts';

/** A margin, a probability, its column, and its text while the block is put together. */
const BYTES_PER_WRITTEN_SCORE = 96;
const BYTES_PER_STORED_SCORE = 16;
/** Blob Storage's limit, less the block that ends the file. */
const MOST_PARTS = 49_999;

/** Rows `from..to` of a shard. */
export interface Part {
  shard: SourceShard;
  from: number;
  to: number;
}

export type SlicedPart = Part & { slices?: Part[] };

/** Parquet's own columns are copied as they are stored, a row group at a time. */
export const copiesRowGroups = ({ input, format }: ScoringJob) =>
  input.format === 'parquet' && format === 'parquet';

export async function divideIntoParts(
  job: ScoringJob,
  shards: SourceShard[],
  rows: number,
  context: StepContext,
): Promise<Part[]> {
  const mostRows = Math.ceil(context.sizing.memoryBytes / BYTES_PER_WRITTEN_SCORE / job.model.classes.length);
  const ofShards = shards.map((shard, i) => {
    // Bad rows have numbers but are not among `rows`. The shard that holds one fails when it is read.
    const end = shards[i + 1]?.firstRow ?? rows;
    return { shard, from: 0, to: Math.max(1, end - shard.firstRow) };
  });
  const whole = copiesRowGroups(job) ? joinSlices(ofShards) : ofShards;
  const fits = whole.every(({ to }) => to <= mostRows);
  const parts =
    fits || !copiesRowGroups(job)
      ? whole.flatMap((part) => slices(part, mostRows))
      : await byRowGroup(job, shards, context);
  if (parts.length <= MOST_PARTS) return parts;
  const file = job.file.relativePath;
  const message = `${file} would be scored in ${parts.length} parts, and a blob can hold ${MOST_PARTS}. Split the file.`;
  throw new UserError('file-too-large', message, { file });
}

/** Makes one part of the slices of each row group. */
function joinSlices(parts: readonly Part[]): SlicedPart[] {
  const joined: SlicedPart[] = [];
  for (const part of parts) {
    const { shard } = part;
    const last = joined.at(-1);
    if (shard.part.format !== 'parquet' || !shard.part.slice) joined.push(part);
    else if (shard.part.slice.from > 0 && last?.slices) {
      last.slices.push(part);
      last.to += part.to;
    } else joined.push({ ...part, slices: [part] });
  }
  return joined;
}

function slices(part: Part, mostRows: number): Part[] {
  const rows = part.to;
  return Array.from({ length: Math.ceil(rows / mostRows) }, (_, i) => ({
    ...part,
    from: i * mostRows,
    to: Math.min(rows, (i + 1) * mostRows),
  }));
}

async function byRowGroup({ file, model }: ScoringJob, [shard]: SourceShard[], context: StepContext) {
  const { openParquet } = await import('../formats/parquet/open.ts');
  const { rowGroups } = await openParquet(openBytes(file, context));
  const mostRows = Math.floor(LIMITS.rowGroupBytes / BYTES_PER_STORED_SCORE / model.classes.length);
  let nextRow = 0;
  return rowGroups.flatMap(({ rows }, index): Part[] => {
    if (rows > mostRows) {
      const message = `${file.relativePath} has a row group of ${rows} rows, too many to hold the probabilities of ${model.classes.length} classes. Write it with row groups of at most ${mostRows} rows.`;
      throw new UserError('row-group-too-large', message, { file: file.relativePath });
    }
    const firstRow = nextRow;
    nextRow += rows;
    const part = { format: 'parquet' as const, rowGroups: [index] };
    return rows === 0 ? [] : [{ shard: { ...shard, firstRow, part }, from: 0, to: rows }];
  });
}
