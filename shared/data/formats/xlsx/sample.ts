// A sheet's first and last rows as lines of CSV, for the code that finds titles, a header, units and totals there.

import { asBuffer } from '../../../bytes.ts';
import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { MIB } from '../../../limits.ts';
import { type Mark, TEXT, UNCALCULATED } from '../rows/encoding.ts';
import { scanRows, storedCells } from '../rows/scan.ts';

export const SAMPLED_ROWS = 100;
const SAMPLED_BYTES = 4 * MIB;
const SAMPLED_CELL_BYTES = 1024;
/** Stands for a line break in a cell, so that each row is one line. */
export const LINE_BREAK = '\u2028';

export interface SampledRow {
  /** In the sheet. */
  number: number;
  offset: number;
  csv: string;
  /** Its text, if that is all that the row holds. */
  loneText?: string;
  stored: () => string;
}

export interface ConvertedSheet {
  source: ByteSource;
  marks: Mark[];
  /** From the first that holds anything to the last. */
  columns: number[];
}

export function firstRows(sheet: ConvertedSheet, count: number): Promise<SampledRow[]> {
  const end = sheet.marks.find(({ offset, rows }) => rows >= count || offset >= SAMPLED_BYTES);
  return sample(sheet, 0, end?.offset ?? sheet.source.size, count);
}

/** None that begins before `start`. */
export async function lastRows(sheet: ConvertedSheet, start: number): Promise<SampledRow[]> {
  const end = sheet.marks[sheet.marks.length - 1];
  const from = sheet.marks.findLast(
    ({ offset, rows }) => end.rows - rows >= SAMPLED_ROWS || end.offset - offset >= SAMPLED_BYTES,
  );
  return (await sample(sheet, Math.max(start, from?.offset ?? 0), end.offset)).slice(-SAMPLED_ROWS);
}

async function sample({ source, columns }: ConvertedSheet, from: number, to: number, maxRows?: number) {
  const bytes = await source.read(from, to);
  const buffer = asBuffer(bytes);
  const { offsets, lines, cells } = scanRows(bytes, { columns, maxRows, keepErrors: true });
  return offsets.map((offset, row): SampledRow => {
    const texts = cells.map(({ starts, ends, kinds }) =>
      kinds[row] === UNCALCULATED
        ? '0'
        : buffer.toString('utf8', starts[row], Math.min(ends[row], starts[row] + SAMPLED_CELL_BYTES)),
    );
    const filled = texts.filter((text) => text !== '');
    return {
      number: lines[row],
      offset: from + offset,
      csv: texts.map(asField).join(','),
      loneText:
        filled.length === 1 && cells.every(({ kinds }) => kinds[row] === TEXT) ? filled[0] : undefined,
      stored: () => storedCells(bytes, offset),
    };
  });
}

function asField(text: string): string {
  return /^[\w.+-]*$/.test(text) ? text : `"${text.replaceAll('"', '""').replaceAll('\n', LINE_BREAK)}"`;
}
