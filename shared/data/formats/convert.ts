// The two steps from JSON or a workbook to a table. The first reads the whole file, and is the same for every
// pipeline. The second looks at little, and depends on what the pipeline expects.
import type { ByteSource } from '../../engine/storage/blob-store.ts';
import type { Content } from './content.ts';
import type { Conversion, ConversionOptions, ConvertedTable, TableRequest } from './conversion.ts';
import type { JsonSummary } from './json/convert.ts';
import type { Mark } from './rows/encoding.ts';
import type { RowWriter } from './rows/writer.ts';
import type { SheetSummary } from './xlsx/convert.ts';

type Summary = JsonSummary | SheetSummary;

export async function convert(
  source: ByteSource,
  content: Content,
  writer: RowWriter,
  options: ConversionOptions,
): Promise<Conversion<Summary>> {
  return content.format === 'workbook'
    ? (await import('./xlsx/convert.ts')).convertWorkbook(source, writer, options)
    : (await import('./json/convert.ts')).convertJson(source, content, writer, options);
}

export async function findTable(
  rows: ByteSource,
  marks: Mark[],
  summary: Summary,
  request: TableRequest,
): Promise<ConvertedTable> {
  if (summary.format === 'sheet')
    return (await import('./xlsx/table.ts')).findSheetTable(rows, marks, summary, request);
  const { format, names, columns, lists, warnings } = summary;
  return { names, origin: { format, columns }, start: 0, end: rows.size, lists, warnings };
}
