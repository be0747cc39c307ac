import type { StepContext } from '../../engine/flow/context.ts';
import type { Ref } from '../../engine/flow/work-store.ts';
import type { Allocate } from '../../engine/storage/blob-store.ts';
import { type Failure, toFailure, UserError } from '../../errors.ts';
import { SKIP_ADVICE } from '../formats/csv/faults.ts';
import { BAD_ROW_EXAMPLES } from '../formats/csv/scan.ts';
import { readVectorTexts } from '../formats/vector-values.ts';
import type { Column } from '../table/column.ts';
import { Table } from '../table/table.ts';
import { takeRows, takeValues } from '../table/take.ts';
import { nullVectors } from '../table/vectors.ts';
import { openBytes } from './bytes.ts';
import { itemAt } from './pages.ts';
import type { PartRows, ReadColumn } from './part-rows.ts';
import { partitionValue } from './partitions.ts';
import type { ShardColumn, SourcePlan, SourceShard } from './plan.ts';
import { readCsvPart } from './read-csv-part.ts';
import { vectorCells } from './read-vector-cells.ts';

export interface ShardRows {
  table: Table;
  /** Each row's number in its file from 0, whatever the format, shard size or pruning. */
  rowNumbers: Float64Array | { first: number };
  skipped: { count: number; examples: Failure[] };
  /** If asked for: the same rows with all the file's columns, CSV as its text and Parquet in its own types. */
  verbatim?: Table;
  /** With `verbatim`, for CSV: the line on which each row begins. */
  lines?: Float64Array;
  /** Lines of bare separators. They are not rows. */
  emptyRows: number;
}

export function describeShard(
  plan: Ref<SourcePlan>,
  shard: number,
  context: StepContext,
): Promise<SourceShard> {
  return itemAt(context.work, plan, shard);
}

/** Text columns may point into the memory that `allocate` gives. */
export async function readShard(
  shard: SourceShard,
  context: StepContext,
  allocate?: Allocate,
): Promise<ShardRows> {
  const cells =
    shard.part.format === 'csv'
      ? await readCsvPart(shard, shard.part, context, allocate)
      : await (await import('./read-parquet-part.ts')).readParquetPart(shard, shard.part, context);
  const part = {
    ...cells,
    columns: cells.columns.map((read, i) => withVectors(read, shard.columns[i], shard)),
  };
  const table = new Table(
    part.rows,
    shard.columns.map((column, i) => [
      column.field.name,
      part.columns[i]?.column ?? constant(column, part.rows),
    ]),
  );
  const deleted = await deletedRowsOf(shard, part.rows, context);
  if (
    !deleted &&
    part.badRows.length === 0 &&
    !part.columns.some((_, i) => spoiledRows(shard, part, i).length > 0)
  ) {
    const skipped = { count: 0, examples: [] };
    const { verbatim, lines, emptyRows } = part;
    return { table, rowNumbers: { first: shard.firstRow }, skipped, verbatim, lines, emptyRows };
  }
  return withoutBadRows(shard, part, table, deleted);
}

/** Reads the vectors that a file has as text. */
function withVectors(read: ReadColumn | undefined, { field, vectorSize }: ShardColumn, shard: SourceShard) {
  if (vectorSize === undefined || read?.column.type !== 'string') return read;
  return vectorCells(readVectorTexts(read.column, vectorSize), field.name, shard);
}

function constant({ field, from, vectorSize }: ShardColumn, rows: number): Column {
  if (vectorSize !== undefined) return nullVectors(vectorSize, rows);
  return takeRows(
    partitionValue('constant' in from ? from.constant : null, field.type),
    new Uint32Array(rows),
  );
}

async function deletedRowsOf({ file, firstRow }: SourceShard, count: number, context: StepContext) {
  if (!file.table?.deletions) return undefined;
  const { deletedRows } = await import('../lake/delta/deletion-vector.ts');
  const rows = { file: file.relativePath, first: firstRow, count };
  return deletedRows(file.table.deletions, rows, (stored) => openBytes(stored, context));
}

function spoiledRows(shard: SourceShard, part: PartRows, column: number): number[] {
  return shard.columns[column].isOptional ? [] : (part.columns[column]?.unreadable ?? []);
}

/** A deleted row keeps its number too, and is never bad. */
function withoutBadRows(shard: SourceShard, part: PartRows, table: Table, deleted?: Uint8Array): ShardRows {
  /** For each row, the number from 1 of the first column that is unreadable in it. */
  const culprits = new Uint16Array(part.rows);
  for (const i of part.columns.keys()) for (const row of spoiledRows(shard, part, i)) culprits[row] ||= i + 1;
  const errors = [...part.badRowErrors];
  const kept = new Uint32Array(part.rows);
  const rowNumbers = new Float64Array(part.rows);
  let count = 0;
  let spoiled = 0;
  for (let row = 0, badRows = 0; row < part.rows; row++) {
    while (badRows < part.badRows.length && part.badRows[badRows] <= row) badRows++;
    if (deleted?.[row]) continue;
    const culprit = culprits[row] > 0 ? part.columns[culprits[row] - 1] : undefined;
    if (!culprit) {
      kept[count] = row;
      rowNumbers[count++] = shard.firstRow + row + badRows;
    } else if (spoiled++ < BAD_ROW_EXAMPLES) errors.push(culprit.explain(row));
  }
  errors.sort((a, b) => (a.location.line ?? 0) - (b.location.line ?? 0));
  if (errors.length > 0 && !shard.skipBadRows) {
    const [{ code, message, location }] = errors;
    throw new UserError(code, `${message} ${SKIP_ADVICE}`, location);
  }
  const rows = kept.subarray(0, count);
  return {
    table: table.take(rows),
    rowNumbers: rowNumbers.slice(0, count),
    skipped: {
      count: part.badRows.length + spoiled,
      examples: errors.slice(0, BAD_ROW_EXAMPLES).map(toFailure),
    },
    verbatim: part.verbatim?.take(rows),
    lines: part.lines && takeValues(part.lines, rows),
    emptyRows: part.emptyRows,
  };
}
