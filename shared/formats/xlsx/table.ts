// Where the table lies in a sheet. Its first and last rows are written as CSV for the code that finds titles, a
// header, units and totals there, so that a sheet gives the table that its CSV would.
import type { Warning } from '../../errors.ts';
import { MIB } from '../../limits.ts';
import type { ByteSource } from '../../storage/blob-store.ts';
import { asBuffer } from '../../table/dictionary.ts';
import { findFooter } from '../csv/footer.ts';
import { distinctNames } from '../csv/header.ts';
import { detectLayout, detectLayoutToScore } from '../csv/layout.ts';
import type { ConvertedTable, TableRequest } from '../rows/convert.ts';
import { type Mark, UNCALCULATED } from '../rows/encoding.ts';
import { type Origin, placeIn } from '../rows/origin.ts';
import { scanRows, storedCells } from '../rows/scan.ts';
import type { SheetSummary } from './convert.ts';

const SAMPLED_ROWS = 100;
const SAMPLED_BYTES = 4 * MIB;
const SAMPLED_CELL_BYTES = 1024;
/** Stands for a line break in a cell, so that each row is one line. */
const LINE_BREAK = '\u2028';
const DIALECT = { delimiter: ',', quote: 'double', escape: 'doubled' } as const;

interface SampledRow {
  number: number;
  offset: number;
  csv: string;
  stored: () => string;
}

export async function findSheetTable(
  source: ByteSource,
  marks: Mark[],
  { sheet, lastRows, isUncalculated }: SheetSummary,
  { options, expected, isScoring }: TableRequest,
): Promise<ConvertedTable> {
  const { name, size } = source;
  const used = [...lastRows.keys()].slice(lastRows.findIndex((row) => row > 0));
  const origin: Origin = { format: 'sheet', sheet, isUncalculated, columns: [] };
  const { skipLines, header, columns } = options;
  const rowsRead = SAMPLED_ROWS + (skipLines ?? 0);
  const topEnd =
    marks.find(({ offset, rows }) => rows >= rowsRead || offset >= SAMPLED_BYTES)?.offset ?? size;
  const top = await sample(source, 0, topEnd, used, rowsRead);

  // Titles are told by the empty rows below them, and `skipLines` counts those too.
  const lines = top.map(({ number }, i) => Math.min(number, rowsRead + 2 * i + 1));
  const text = top.map(({ csv }, i) => `${'\n'.repeat(lines[i] - (lines[i - 1] ?? 0) - 1)}${csv}\n`).join('');
  const request = { name, expected, options: { ...DIALECT, skipLines, header, columns } };
  const found = (isScoring ? detectLayoutToScore : detectLayout)(
    { bytes: Buffer.from(text), isFinal: true },
    request,
  );
  if (!found?.layout.names.length)
    return { names: [], origin, start: size, end: size, lists: [], warnings: [] };

  const { layout } = found;
  const first = top[lines.findIndex((line) => line >= found.line)];
  const start = first?.offset ?? size;
  const inSheet = ({ code, message }: Warning): Warning => ({
    code,
    message: message
      .slice(0, name.length)
      .concat(
        message
          .slice(name.length)
          .replace(
            /^, line (\d+)/,
            (_, line) => `, ${placeIn(origin, top[lines.indexOf(Number(line))].number)}`,
          ),
      ),
  });

  const allRows = marks[marks.length - 1].rows;
  const isFarEnough = ({ offset, rows }: Mark) =>
    allRows - rows >= SAMPLED_ROWS || size - offset >= SAMPLED_BYTES;
  const bottomStart = Math.max(start, marks.findLast(isFarEnough)?.offset ?? 0);
  const bottom = (await sample(source, bottomStart, size, used)).slice(-SAMPLED_ROWS);
  const tail = Buffer.from(bottom.map(({ csv }) => `${csv}\n`).join(''));
  const footer = findFooter(tail, { ...layout, maxFields: used.length });
  const rowsKept = footer ? tail.toString('latin1', 0, footer.offset).split('\n').length - 1 : bottom.length;

  // Values to the right of the header are columns without a name.
  const width = used.findLastIndex((column) => first && lastRows[column] >= first.number) + 1;
  const named = layout.names.map((column) => column.replaceAll(LINE_BREAK, '\n'));
  const { names } = distinctNames([...named, ...Array(Math.max(0, width - named.length)).fill('')]);
  const headerRow = top.find(({ csv }) => Buffer.from(csv).toString('latin1') === layout.header);
  return {
    names,
    origin: { ...origin, columns: names.map((_, i) => used[0] + i), header: headerRow?.stored() },
    start,
    end: bottom[rowsKept]?.offset ?? size,
    lists: [],
    warnings: [
      ...found.warnings.map(inSheet),
      ...(footer ? [{ code: 'footer-row', message: `${name}: ${footer.problem}` }] : []),
    ],
  };
}

async function sample(source: ByteSource, from: number, to: number, columns: number[], maxRows?: number) {
  const bytes = await source.read(from, to);
  const buffer = asBuffer(bytes);
  const { offsets, lines, cells } = scanRows(bytes, { columns, maxRows, keepErrors: true });
  return offsets.map((offset, row): SampledRow => {
    const texts = cells.map(({ starts, ends, kinds }) =>
      kinds[row] === UNCALCULATED
        ? '0'
        : buffer.toString('utf8', starts[row], Math.min(ends[row], starts[row] + SAMPLED_CELL_BYTES)),
    );
    const csv = texts.map(asField).join(',');
    return { number: lines[row], offset: from + offset, csv, stored: () => storedCells(bytes, offset) };
  });
}

function asField(text: string): string {
  return /^[\w.+-]*$/.test(text) ? text : `"${text.replaceAll('"', '""').replaceAll('\n', LINE_BREAK)}"`;
}
