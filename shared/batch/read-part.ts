import { placeIn } from '../data/formats/rows/origin.ts';
import type { Labels } from '../data/prepare/labels.ts';
import type { SourceShard } from '../data/source/plan.ts';
import { readShard, type ShardRows } from '../data/source/read-shard.ts';
import { Table } from '../data/table/table.ts';
import type { StepContext } from '../engine/flow/context.ts';
import { fromFailure, UserError } from '../errors.ts';
import type { Scoring } from './bind.ts';
import { writesJsonRows } from './job.ts';
import { readRowTexts } from './json-output.ts';
import { encodeLabels } from './labels.ts';
import { readForCsv } from './own-columns.ts';
import type { Part } from './parts.ts';

export interface PartRows {
  inputs: Table;
  labels?: Labels;
  /** The file's own columns. None where the output needs none decoded. */
  own: Table;
  /** Lines without a value, which are no rows. */
  emptyLines: number;
}

/** Every row of the part, or the first fault. A label that can't be read is no fault: that row has no label. */
export async function readPart(scoring: Scoring, part: Part, context: StepContext): Promise<PartRows> {
  const { shard, from, to } = part;
  const readable = await readShard(shard, context);
  const all = readable.skipped.count === 0 ? readable : await readInputs(scoring, shard, context);
  const own = (await readOwn(scoring, shard, context)) ?? all.verbatim ?? new Table(all.table.rows);
  const labels = (await labelsOf(scoring, readable, shard.firstRow, all.table.rows))?.subarray(from, to);
  const inputs = all.table.keep(scoring.inputs);
  const emptyLines = from === 0 ? all.emptyRows : 0;
  if (to - from === inputs.rows) return { inputs, labels, own, emptyLines };
  const rows = new Uint32Array(Math.min(to, inputs.rows) - from).map((_, row) => from + row);
  return { inputs: inputs.take(rows), labels, own: own.take(rows), emptyLines };
}

/** Makes a fault in a row of the part name its place in the file. */
export async function locate(error: unknown, { shard, from }: Part, context: StepContext): Promise<unknown> {
  if (!(error instanceof UserError) || error.location.row === undefined) return error;
  const file = shard.file.relativePath;
  const index = from + error.location.row - 1;
  const row = shard.firstRow + index + 1;
  const origin = shard.part.format === 'csv' ? shard.part.unpacked?.origin : undefined;
  const isCsv = shard.part.format === 'csv';
  const line = (await readShard({ ...shard, columns: [], verbatim: isCsv }, context)).lines?.[index];
  const message = `${file}, ${line === undefined ? `row ${row}` : placeIn(origin, line, row)}: ${error.message}`;
  return new UserError(error.code, message, { ...error.location, file, line, row });
}

/** Where the reading of the shard does not give them. */
function readOwn(scoring: Scoring, shard: SourceShard, context: StepContext): Promise<Table> | undefined {
  const { part } = shard;
  if (part.format === 'csv') return writesJsonRows(scoring) ? readRowTexts(shard, part, context) : undefined;
  return scoring.format === 'csv' ? readForCsv(shard, part, scoring.names.own, context) : undefined;
}

async function readInputs({ inputs }: Scoring, shard: SourceShard, context: StepContext): Promise<ShardRows> {
  const columns = shard.columns.filter(({ field }) => inputs.includes(field.name));
  const rows = await readShard({ ...shard, columns }, context);
  if (rows.skipped.count > 0) throw fromFailure(rows.skipped.examples[0]);
  return rows;
}

function labelsOf(
  { label, model }: Scoring,
  { table, rowNumbers }: ShardRows,
  firstRow: number,
  rows: number,
) {
  const some =
    'first' in rowNumbers ? undefined : { positions: rowNumbers.map((row) => row - firstRow), rows };
  return label && encodeLabels(model, label, table, some);
}
