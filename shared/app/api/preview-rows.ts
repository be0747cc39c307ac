// The cells of a file's first rows, for a glance at its columns.

import { decompress } from '../../data/formats/archive/decompress.ts';
import { firstBytes } from '../../data/formats/chunks.ts';
import type { Content } from '../../data/formats/content.ts';
import { convert, findTable } from '../../data/formats/convert.ts';
import { detectEncoding } from '../../data/formats/csv/encoding.ts';
import { faultError } from '../../data/formats/csv/faults.ts';
import { detectLayout } from '../../data/formats/csv/layout.ts';
import type { Head } from '../../data/formats/csv/sample.ts';
import { scanRecords } from '../../data/formats/csv/scan.ts';
import { rowError } from '../../data/formats/rows/origin.ts';
import { scanRows, type TypedCells } from '../../data/formats/rows/scan.ts';
import { RowWriter } from '../../data/formats/rows/writer.ts';
import { asUtf8 } from '../../data/formats/transcode.ts';
import { whyUnreadable } from '../../data/source/json-columns.ts';
import type { SourceOptions } from '../../data/source/options.ts';
import { type ByteSource, bytesSource } from '../../engine/storage/blob-store.ts';
import { quote, UserError, type Warning } from '../../errors.ts';
import { LIMITS, MIB } from '../../limits.ts';

export const PREVIEW_ROWS = 1000;
const FIRST_BYTES = 64 * 1024;
const HEAD_GROWTH = 4;
/** Once there are rows, more of them are not worth a longer head than this. */
const AMPLE_BYTES = 2 * MIB;

export interface FirstRows {
  rows: number;
  columns: { name: string; cells: TypedCells }[];
  delimiter: string;
  warnings: Warning[];
}

export async function firstCsvRows(
  source: ByteSource,
  content: Content,
  options: SourceOptions,
): Promise<FirstRows> {
  const file = source.name;
  const encoding = detectEncoding(content.head, options.encoding);
  for (let length = FIRST_BYTES; length <= LIMITS.recordBytes; length *= HEAD_GROWTH) {
    const bytes = await firstBytes(
      asUtf8(file, decompress(source, content.compression), encoding, []),
      length,
    );
    const rows = rowsOfHead(file, { bytes, isFinal: bytes.length < length }, options);
    if (rows) return rows;
  }
  throw new UserError('limit', `The first rows of ${file} are too large to preview. Write its pipeline.`, {
    file,
  });
}

/** Returns nothing if it wants a longer head. */
function rowsOfHead(file: string, head: Head, options: SourceOptions): FirstRows | undefined {
  const start = detectLayout(head, { name: file, options, expected: [] });
  if (!start) return undefined;
  const { layout, offset, line, warnings } = start;
  const { length } = head.bytes;
  // Records that begin in the first half are nearly sure to end within the head.
  const stop = head.isFinal ? length : Math.ceil((offset + length) / 2);
  const scan = scanRecords(head, {
    layout,
    start: offset,
    stop,
    columns: [...layout.names.keys()],
    skipBadRows: true,
    maxRows: PREVIEW_ROWS,
  });
  if (scan?.fault) throw faultError(scan.fault, file, line);
  if (!scan || (scan.rows < PREVIEW_ROWS && !head.isFinal && length < AMPLE_BYTES)) return undefined;
  const allText = new Uint8Array(scan.rows);
  const columns = layout.names.map((name, i) => ({ name, cells: { ...scan.cells[i], kinds: allText } }));
  return { rows: scan.rows, columns, delimiter: layout.delimiter, warnings };
}

export async function firstConvertedRows(
  source: ByteSource,
  content: Content,
  options: SourceOptions,
): Promise<FirstRows> {
  const writer = new RowWriter(FIRST_BYTES);
  const conversion = await convert(source, content, writer, { ...options, isScoring: false });
  const chunks: Uint8Array[] = [];
  for await (const chunk of conversion.chunks) {
    chunks.push(chunk);
    if (writer.rows > 2 * PREVIEW_ROWS || writer.size > AMPLE_BYTES) break;
  }
  const converted = bytesSource(source.name, Buffer.concat(chunks));
  const request = { options, expected: [], isScoring: false };
  const table = await findTable(converted, writer.allMarks(), conversion.summary(), request);
  const scan = scanRows(await converted.read(table.start, table.end), {
    ...table.origin,
    maxRows: PREVIEW_ROWS,
  });
  if (scan.rows === 0 && scan.badRowFaults.length > 0)
    throw rowError(scan.badRowFaults[0], source.name, table.origin);

  const lists = new Set(table.lists.map(({ name }) => name));
  const leftOut = table.lists
    .filter(({ sizes }) => !sizes)
    .map((column) => ({
      code: 'unreadable-column',
      message: `Column ${quote(column.name)} ${whyUnreadable(column)}.`,
    }));
  return {
    rows: scan.rows,
    columns: table.names
      .map((name, i) => ({ name, cells: scan.cells[i] }))
      .filter(({ name }) => !lists.has(name)),
    delimiter: ',',
    warnings: [...table.warnings, ...leftOut],
  };
}
