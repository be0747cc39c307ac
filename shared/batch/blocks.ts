// The output in blocks: one for each part, of which the first also begins the file, and maybe one to end it.

import { openBytes } from '../data/source/bytes.ts';
import { Table } from '../data/table/table.ts';
import type { StepContext } from '../engine/flow/context.ts';
import type { Warning } from '../errors.ts';
import type { Scores } from '../tasks/prediction.ts';
import { addedColumns } from './added-columns.ts';
import { predictorOf, type Scoring } from './bind.ts';
import { csvBlock } from './csv-output.ts';
import { OUTPUT_CONTAINER, writesJsonRows } from './job.ts';
import { jsonArrayEnd, jsonRowsBlock } from './json-output.ts';
import type { Part } from './parts.ts';
import type { PartRows } from './read-part.ts';

export interface Block {
  bytes: Uint8Array;
  /** What Parquet's last block must say of this one. */
  footer?: Uint8Array;
}

export type ScoredPart = Part & PartRows & { scores: Scores; isFirst: boolean };

export async function partBlock(scoring: Scoring, part: ScoredPart, context: StepContext): Promise<Block> {
  if (scoring.format === 'json') return { bytes: jsonBlock(scoring, part) };
  if (writesJsonRows(scoring)) {
    const addedAt = (row: number) => predictorOf(scoring.model).outputs.values(part.scores, row);
    return { bytes: jsonRowsBlock(scoring, part.own, addedAt, part.isFirst) };
  }
  const { names } = scoring;
  const added = addedColumns(predictorOf(scoring.model), names.added, part.scores);
  if (scoring.format === 'parquet') return parquetBlock(part, added, context);
  const header = part.isFirst ? [...names.own, ...names.added] : undefined;
  return { bytes: csvBlock(part.own, added, scoring.csv, header) };
}

export function stageBlock(
  { output }: Scoring,
  index: number,
  bytes: Uint8Array,
  { storage }: StepContext,
): Promise<void> {
  return storage.container(OUTPUT_CONTAINER).stageBlock(output.path, output.upload, index, bytes);
}

export async function lastBlock(
  scoring: Scoring,
  footers: Uint8Array[],
  warnings: Warning[],
): Promise<Uint8Array | undefined> {
  const { format } = scoring;
  if (format === 'json-array') return jsonArrayEnd(scoring);
  if (format === 'json') return Buffer.from(`],"warnings":${JSON.stringify(warnings)}}\n`);
  return format === 'parquet'
    ? (await import('../data/formats/parquet/pieces.ts')).fileEnd(footers)
    : undefined;
}

export function contentType({ format, csv }: Scoring): string {
  if (format === 'parquet') return 'application/vnd.apache.parquet';
  if (csv.gzip && format !== 'json') return 'application/gzip';
  if (format === 'csv') return `text/csv; charset=${csv.encoding.replace(/-bom|le|be/, '')}`;
  return format === 'json-lines' ? 'application/x-ndjson' : 'application/json';
}

/** The endpoint's answer, a part at a time. */
function jsonBlock({ model, output }: Scoring, { inputs, isFirst }: ScoredPart): Uint8Array {
  const { predictions, warnings: _, ...head } = predictorOf(model).predictTable(inputs, output);
  const start = isFirst ? `${JSON.stringify(head).slice(0, -1)},"predictions":[` : ',';
  return Buffer.from(start + JSON.stringify(predictions).slice(1, -1));
}

async function parquetBlock({ shard, own, isFirst }: ScoredPart, added: Table, context: StepContext) {
  const [{ appendColumns }, { FILE_START }, { tablePiece }] = await Promise.all([
    import('../data/formats/parquet/append.ts'),
    import('../data/formats/parquet/pieces.ts'),
    import('../data/formats/parquet/write.ts'),
  ]);
  const { data, footer } =
    shard.part.format === 'parquet'
      ? await appendColumns(openBytes(shard.file, context), shard.part.rowGroups, added)
      : tablePiece(new Table(own.rows, [...own.columns, ...added.columns]));
  return { bytes: isFirst ? Buffer.concat([FILE_START, data]) : data, footer };
}
