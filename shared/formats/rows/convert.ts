// The two steps from JSON or a workbook to a table. The first reads the whole file, and is the same for every
// pipeline. The second looks at little, and depends on what the pipeline expects.
import type { Warning } from '../../errors.ts';
import type { ByteSource } from '../../storage/blob-store.ts';
import type { Chunks } from '../chunks.ts';
import type { Content } from '../content.ts';
import type { CsvOptions } from '../csv/options.ts';
import type { JsonSummary } from '../json/convert.ts';
import type { SheetSummary } from '../xlsx/convert.ts';
import type { Mark } from './encoding.ts';
import type { Origin } from './origin.ts';
import type { RowWriter } from './writer.ts';

export interface ConversionOptions {
  encoding?: string;
  sheet?: string | number;
  /** For a file that is scored. Each JSON row keeps its own text, and a workbook needn't have `sheet`. */
  isScoring: boolean;
}

export type Summary = JsonSummary | SheetSummary;

export interface Conversion {
  /** Each holds whole rows. */
  chunks: Chunks;
  /** Of the rows so far. */
  summary(): Summary;
}

export interface TableRequest {
  options: CsvOptions;
  /** Names that a sheet's header is likely to hold. */
  expected: readonly string[];
  isScoring: boolean;
}

export interface ConvertedTable {
  names: string[];
  origin: Origin;
  /** Where its rows lie among those converted. */
  start: number;
  end: number;
  lists: JsonSummary['lists'];
  warnings: Warning[];
}

export async function convert(
  source: ByteSource,
  content: Content,
  writer: RowWriter,
  options: ConversionOptions,
): Promise<Conversion> {
  return content.format === 'workbook'
    ? (await import('../xlsx/convert.ts')).convertWorkbook(source, writer, options)
    : (await import('../json/convert.ts')).convertJson(source, content, writer, options);
}

export async function findTable(
  rows: ByteSource,
  marks: Mark[],
  summary: Summary,
  request: TableRequest,
): Promise<ConvertedTable> {
  if (summary.format === 'sheet')
    return (await import('../xlsx/table.ts')).findSheetTable(rows, marks, summary, request);
  const { format, names, columns, lists, warnings } = summary;
  return { names, origin: { format, columns }, start: 0, end: rows.size, lists, warnings };
}
