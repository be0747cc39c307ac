import { nameToDrawBy } from '../data/prepare/draw.ts';
import type { LabelStats } from '../data/prepare/label-stats.ts';
import { labelStats, mergeLabelStats } from '../data/prepare/label-stats.ts';
import { nearMissWarning } from '../data/prepare/near-misses.ts';
import { type Prepared, prepare } from '../data/prepare/prepare.ts';
import type { Rows } from '../data/prepare/rows.ts';
import type { Role, SourceShard } from '../data/source/plan.ts';
import { describeShard, readShard, type ShardRows } from '../data/source/read-shard.ts';
import { withScratchBytes } from '../data/source/scratch-bytes.ts';
import { WORK_FORMAT_VERSION } from '../data/table/codec.ts';
import { countCodes } from '../data/table/codes.ts';
import type { StringColumn, VectorColumn } from '../data/table/column.ts';
import { firstNonFinite } from '../data/table/finite.ts';
import type { Table } from '../data/table/table.ts';
import type { RowFlow, StepContext } from '../engine/flow/context.ts';
import { digest } from '../engine/flow/digest.ts';
import type { PassWork } from '../engine/flow/pass.ts';
import type { Ref, WorkStore } from '../engine/flow/work-store.ts';
import { type Failure, UserError, type Warning } from '../errors.ts';
import { sum } from '../sum.ts';
import type { Dataset } from './dataset.ts';

/** Raise it with any change to what reading or preparing gives, so that no older shard is reused. */
const PREPARATION_REVISION = 3;
const SKIPPED_EXAMPLES = 5;

export type PreparedShard = Pick<Prepared, 'train' | 'test'> & {
  /** The name that its rows draw by. */
  file: string;
  /** Its file's path, for messages. */
  path: string;
};

/** What preparing found. */
export interface RowStats {
  /** From reading to labelling, for the source's files and for those of `test.path`. */
  rowFlow: Record<Role, RowFlow[]>;
  labels: Record<Role, LabelStats>;
  textBytes: number;
  /** How many numbers the vector columns hold. */
  vectorEntries: number;
  /** The vector columns that are null, or lack an element, in some row. */
  vectorsWithGaps: string[];
  skipped: { count: number; examples: Failure[] };
  nearMiss?: Warning;
  cacheKeys: string[];
}

export const prepareShards: PassWork<Ref<Dataset>, RowStats> = {
  async map(datasetRef, index, context) {
    const { cache } = context;
    const dataset = await context.work.get(datasetRef);
    const shard = await describeShard(dataset.plan, index, context);
    const key = cacheKey(dataset, shard);
    const reusable = (await cache.has(key)) && (await cache.find(statsKey(key)));
    if (reusable) return reusable;

    // A local run reads its shards in place from where they are put, so nothing need keep the file's bytes.
    if (!context.isOneOff) return prepareShard(await readShard(shard, context), shard, dataset, cache);
    return withScratchBytes(async (allocate) =>
      prepareShard(await readShard(shard, context, allocate), shard, dataset, cache.uncached()),
    );
  },

  merge: (parts) => ({
    rowFlow: byRole((role) => parts.map((part) => part.rowFlow[role]).reduce(addRowFlows)),
    labels: byRole((role) => mergeLabelStats(parts.map((part) => part.labels[role]))),
    textBytes: parts.reduce((total, part) => total + part.textBytes, 0),
    vectorEntries: sum(parts.map((part) => part.vectorEntries)),
    vectorsWithGaps: [...new Set(parts.flatMap((part) => part.vectorsWithGaps))],
    skipped: {
      count: parts.reduce((total, part) => total + part.skipped.count, 0),
      examples: parts.flatMap((part) => part.skipped.examples).slice(0, SKIPPED_EXAMPLES),
    },
    nearMiss: parts.find((part) => part.nearMiss)?.nearMiss,
    cacheKeys: parts.flatMap((part) => part.cacheKeys),
  }),
};

async function prepareShard(
  read: ShardRows,
  shard: SourceShard,
  dataset: Dataset,
  cache: WorkStore,
): Promise<RowStats> {
  const key = cacheKey(dataset, shard);
  const file = nameToDrawBy(shard);
  const { train, test, rowFlow } = prepare(numberedRows(read), dataset.preparation, {
    file,
    role: shard.role,
  });
  const reading = { step: 'read', rowsIn: read.table.rows + read.skipped.count, rowsOut: read.table.rows };
  const vectors = [train, test].flatMap(({ table }) => vectorsOf(table));
  const rowStats: RowStats = {
    rowFlow: { train: [], test: [], [shard.role]: [reading, ...rowFlow] },
    labels: { train: labelStats(train.label), test: labelStats(test.label) },
    textBytes: textBytes(train.table) + textBytes(test.table),
    vectorEntries: sum(vectors.map(([, { values }]) => values.length)),
    vectorsWithGaps: vectors.filter(([, { values }]) => firstNonFinite(values) >= 0).map(([name]) => name),
    skipped: read.skipped,
    nearMiss: nearMissWarning(read.table, dataset.preparation),
    cacheKeys: [key, statsKey(key)],
  };
  await Promise.all([
    cache.put<PreparedShard>(key, { train, test, file, path: shard.file.relativePath }),
    cache.put(statsKey(key), rowStats),
  ]);
  return rowStats;
}

export async function loadPrepared(
  dataset: Dataset,
  index: number,
  context: StepContext,
): Promise<PreparedShard> {
  return context.cache
    .scanning()
    .get<PreparedShard>(cacheKey(dataset, await describeShard(dataset.plan, index, context)));
}

/** Makes room for the features, unless the shard may be wanted again. */
export async function releasePrepared(dataset: Dataset, index: number, context: StepContext): Promise<void> {
  if (context.isOneOff)
    await context.cache.delete(cacheKey(dataset, await describeShard(dataset.plan, index, context)));
}

export function numberedRows({ table, rowNumbers }: ShardRows): Rows {
  if (rowNumbers instanceof Float64Array) return { table, numbers: rowNumbers };
  const numbers = new Float64Array(table.rows);
  for (let row = 0; row < numbers.length; row++) numbers[row] = rowNumbers.first + row;
  return { table, numbers };
}

export function byRole<Value>(make: (role: Role) => Value): Record<Role, Value> {
  return { train: make('train'), test: make('test') };
}

function cacheKey({ preparation }: Dataset, shard: SourceShard): string {
  return `prepared/${digest([WORK_FORMAT_VERSION, PREPARATION_REVISION, shard, preparation])}`;
}

const statsKey = (key: string): Ref<RowStats> => `${key}-stats`;

function addRowFlows(a: RowFlow[], b: RowFlow[]): RowFlow[] {
  if (a.length === 0 || b.length === 0) return [...a, ...b];
  return a.map((step, i) => ({
    ...step,
    rowsIn: step.rowsIn + b[i].rowsIn,
    rowsOut: step.rowsOut + b[i].rowsOut,
  }));
}

function vectorsOf({ columns }: Table): [name: string, column: VectorColumn][] {
  return columns.flatMap(([name, column]) => (column.type === 'vector' ? [[name, column]] : []));
}

/** Counted by row, since what dictionaries hold depends on where the shards were cut. */
function textBytes({ columns }: Table): number {
  return sum(columns.map(([, column]) => (column.type === 'string' ? bytesOfRows(column) : 0)));
}

function bytesOfRows({ codes, dictionary }: StringColumn): number {
  const { starts, ends } = dictionary.spans();
  const counts = countCodes(codes, dictionary.size).subarray(1);
  return counts.reduce((total, count, code) => total + count * (ends[code] - starts[code]), 0);
}

/** Turns a fault's row among the prepared rows into its place in the user's file. */
export function namingFileRows<Result>(shard: PreparedShard, role: Role, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof UserError) || error.location.row === undefined) throw error;
    const file = shard.path;
    const row = shard[role].numbers[error.location.row - 1] + 1;
    throw new UserError(error.code, `${file}, row ${row}: ${error.message}`, {
      ...error.location,
      file,
      row,
    });
  }
}
