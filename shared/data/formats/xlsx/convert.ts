import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { LIMITS, MIB } from '../../../limits.ts';
import { refuseUnpackedSize } from '../archive/size-limit.ts';
import type { Chunks } from '../chunks.ts';
import type { Conversion, ConversionOptions } from '../conversion.ts';
import type { RowWriter } from '../rows/writer.ts';
import { chooseSheet } from './choose-sheet.ts';
import { findMerges, mergeFiller } from './merges.ts';
import { SheetReader } from './sheet.ts';
import { openWorkbook } from './workbook.ts';

const CHUNK_BYTES = MIB / 4;

export interface SheetSummary {
  format: 'sheet';
  sheet: string;
  /** By column, the last row that has a value there, or 0. */
  lastRows: number[];
  isUncalculated: boolean;
  is1904: boolean;
}

/** Every row of the sheet that holds anything, titles and header too. */
export async function convertWorkbook(
  source: ByteSource,
  writer: RowWriter,
  options: ConversionOptions,
): Promise<Conversion<SheetSummary>> {
  const workbook = await openWorkbook(source);
  const sheet = await chooseSheet(workbook, options);
  const reader = sheet && new SheetReader(workbook, sheet);
  const lastRows: number[] = [];

  async function* chunks(): Chunks {
    if (!sheet || !reader) return;
    const cellsOf = mergeFiller(await findMerges(source.name, sheet.part));
    for await (const rows of reader.rows()) {
      for (const row of rows) {
        for (const { column, kind, text } of cellsOf(row)) {
          writer.addText(column, kind, text);
          lastRows[column] = row.number;
        }
        writer.endRow(row.number);
        if (writer.bytesWaiting < CHUNK_BYTES) continue;
        // A few bytes of XML can repeat a long shared string.
        const growth = { read: reader.bytesRead, total: sheet.part.size, written: writer.size };
        refuseUnpackedSize(source.name, growth, LIMITS.sheetBytes);
        yield writer.take();
      }
    }
    yield writer.take();
  }

  return {
    chunks: chunks(),
    summary: () => ({
      format: 'sheet',
      sheet: sheet?.name ?? '',
      lastRows: Array.from(lastRows, (row) => row ?? 0),
      isUncalculated: !reader?.hasResults,
      is1904: workbook.is1904,
    }),
  };
}
