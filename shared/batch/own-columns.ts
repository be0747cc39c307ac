// The columns that a file came with, as they are to go out again.

import { asBuffer } from '../bytes.ts';
import { markLength } from '../data/formats/csv/encoding.ts';
import type { CsvLayout } from '../data/formats/csv/layout.ts';
import { scanRecords } from '../data/formats/csv/scan.ts';
import type { SchemaColumn } from '../data/formats/parquet/schema.ts';
import { openBytes } from '../data/source/bytes.ts';
import type { ParquetPart, SourceShard } from '../data/source/plan.ts';
import type { Table } from '../data/table/table.ts';
import type { StepContext } from '../engine/flow/context.ts';
import { quote, UserError, type Warning } from '../errors.ts';
import type { ScoringJob } from './job.ts';

/** Refuses an output format that would lose a column. */
export async function ownColumns(
  { file, format, model }: ScoringJob,
  { part }: SourceShard,
  context: StepContext,
): Promise<{ names: string[]; warnings: Warning[] }> {
  if (part.format === 'csv') {
    const isNamedByPipeline = model.provenance?.sourceOptions.columns !== undefined;
    const spelled = format === 'csv' && !isNamedByPipeline ? headerCells(part.layout) : undefined;
    return { names: spelled ?? part.layout.names, warnings: [] };
  }
  const { fetchLayout } = await import('../data/formats/parquet/layout.ts');
  const { columns } = await fetchLayout(openBytes(file, context));
  const names = columns.map(({ name }) => name);
  return { names, warnings: format === 'csv' ? checkFitForCsv(file.relativePath, columns) : [] };
}

/** Integers and decimals come as text, which keeps every digit. */
export async function readForCsv(
  { file }: SourceShard,
  { rowGroups, slice }: ParquetPart,
  names: readonly string[],
  context: StepContext,
): Promise<Table> {
  const { parquetReader } = await import('../data/source/parquet-reader.ts');
  const reader = await parquetReader(file, context);
  return reader.read(rowGroups, names, new Map(names.map((name) => [name, 'string'])), slice);
}

/** The layout's names are trimmed and made distinct, and an empty one is filled in. These are not. */
function headerCells(layout: CsvLayout): string[] | undefined {
  if (layout.header === undefined) return undefined;
  const bytes = new Uint8Array(Buffer.from(layout.header, 'latin1'));
  const scan = scanRecords(
    { bytes, isFinal: true },
    {
      layout: { ...layout, header: undefined },
      start: markLength(bytes),
      stop: bytes.length,
      columns: [...layout.names.keys()],
      keepLineEnds: true,
    },
  );
  if (scan?.rows !== 1) return undefined;
  return scan.cells.map(({ bytes, starts, ends }) => asBuffer(bytes).toString('utf8', starts[0], ends[0]));
}

function checkFitForCsv(file: string, columns: SchemaColumn[]): Warning[] {
  return columns.flatMap((column) => {
    const named = `${file}: column ${quote(column.name)}`;
    if ('reason' in column) {
      const message = `${named} can't be written as CSV, since it is no plain number, text or time. Write Parquet or JSON instead.`;
      throw new UserError('unreadable-column', message, { file, column: column.name });
    }
    const { meaning } = column;
    if (meaning.kind !== 'int96' && !('unit' in meaning && meaning.unit === 'nanos')) return [];
    const message = `${named} can hold nanoseconds, and is written to the microsecond. Write Parquet to keep them.`;
    return [{ code: 'rounded-times', message }];
  });
}
