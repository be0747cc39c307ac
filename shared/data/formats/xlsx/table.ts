// Where the table lies in a sheet. The rules are those of CSV, so that a sheet gives the table that its CSV would.

import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { quote, type Warning } from '../../../errors.ts';
import type { ConvertedTable, TableRequest } from '../conversion.ts';
import { findFooter } from '../csv/footer.ts';
import { distinctNames } from '../csv/header.ts';
import { type CsvLayout, detectLayout, detectLayoutToScore } from '../csv/layout.ts';
import type { Mark } from '../rows/encoding.ts';
import { type Origin, placeIn } from '../rows/origin.ts';
import type { SheetSummary } from './convert.ts';
import {
  type ConvertedSheet,
  firstRows,
  LINE_BREAK,
  lastRows,
  SAMPLED_ROWS,
  type SampledRow,
} from './sample.ts';

const DIALECT = { delimiter: ',', quote: 'double', escape: 'doubled' } as const;
/** In a narrower table a lone text is an ordinary row. */
const FEWEST_COLUMNS_ABOVE_NOTES = 3;

export async function findSheetTable(
  source: ByteSource,
  marks: Mark[],
  { lastRows: filledTo, ...facts }: SheetSummary,
  request: TableRequest,
): Promise<ConvertedTable> {
  const { name, size } = source;
  const columns = [...filledTo.keys()].slice(filledTo.findIndex((row) => row > 0));
  const sheet = { source, marks, columns };
  const origin: Origin = { ...facts, columns: [] };
  const top = await findTop(sheet, origin, request);
  if (!top) return { names: [], origin, start: size, end: size, lists: [], warnings: [] };

  const { layout, header, first } = top;
  const start = first?.offset ?? size;
  const bottom = await lastRows(sheet, start);
  const notes = columns.length >= FEWEST_COLUMNS_ABOVE_NOTES ? firstNote(bottom) : bottom.length;
  const footer = firstOfFooter(bottom.slice(0, notes), { ...layout, maxFields: columns.length });
  const below = bottom[footer ?? notes];

  // Values to the right of the header are columns without a name.
  const width = columns.findLastIndex((column) => first && filledTo[column] >= first.number) + 1;
  const named = layout.names.map((column) => column.replaceAll(LINE_BREAK, '\n'));
  const { names } = distinctNames([...named, ...Array(Math.max(0, width - named.length)).fill('')]);
  return {
    names,
    origin: { ...origin, columns: names.map((_, i) => columns[0] + i), header: header?.stored() },
    start,
    end: below?.offset ?? size,
    lists: [],
    warnings: below ? [...top.warnings, footerWarning(name, origin, below)] : top.warnings,
  };
}

/** Nothing if the sheet has no rows. */
async function findTop(
  sheet: ConvertedSheet,
  origin: Origin,
  { options, expected, isScoring }: TableRequest,
) {
  const { name } = sheet.source;
  const { skipLines, header, columns } = options;
  const count = SAMPLED_ROWS + (skipLines ?? 0);
  const rows = await firstRows(sheet, count);
  // Titles are told by the empty rows below them, and `skipLines` counts those too. Far down, one stands for many.
  const lines = rows.map(({ number }, i) => Math.min(number, count + 2 * i + 1));
  const text = rows
    .map(({ csv }, i) => `${'\n'.repeat(lines[i] - (lines[i - 1] ?? 0) - 1)}${csv}\n`)
    .join('');
  const found = (isScoring ? detectLayoutToScore : detectLayout)(
    { bytes: Buffer.from(text), isFinal: true },
    { name, expected, options: { ...DIALECT, skipLines, header, columns } },
  );
  if (!found?.layout.names.length) return undefined;

  const rowAt = (line: number): SampledRow | undefined => rows[lines.findIndex((other) => other >= line)];
  const inSheet = (_: string, line: string) => `, ${placeIn(origin, rowAt(Number(line))?.number ?? 0)}`;
  return {
    layout: found.layout,
    header: rows.find(({ csv }) => Buffer.from(csv).toString('latin1') === found.layout.header),
    first: rowAt(found.line),
    warnings: found.warnings.map(({ code, message }) => ({
      code,
      message: message.slice(0, name.length) + message.slice(name.length).replace(/^, line (\d+)/, inSheet),
    })),
  };
}

/** Notes such as "Source: …" are lone texts that an empty row sets off from the table. */
function firstNote(rows: SampledRow[]): number {
  const last = rows.findLastIndex(({ loneText }) => loneText === undefined);
  const first = rows.findIndex(({ number }, i) => last >= 0 && i > last && number > rows[i - 1].number + 1);
  return first < 0 ? rows.length : first;
}

function firstOfFooter(rows: SampledRow[], layout: CsvLayout): number | undefined {
  // What SQL clients print below a result is known only without quotes and separators.
  const lines = rows.map(({ csv, number }, i) => {
    const gap = i > 0 && number > rows[i - 1].number + 1 ? '\n' : '';
    return `${gap}${csv.replace(/^"([^",]*)",*$/, '$1')}\n`;
  });
  const tail = Buffer.from(lines.join(''));
  const footer = findFooter(tail, layout);
  return footer && tail.toString('latin1', 0, footer.offset).match(/[^\n]+/g)?.length;
}

function footerWarning(file: string, origin: Origin, { number, loneText, csv }: SampledRow): Warning {
  const shown = quote(loneText ?? csv.replaceAll('"', '').replace(/,+/g, ' ').trim());
  const message = `${file}, ${placeIn(origin, number)}: this row, ${shown}, and any below it are totals or notes, and were left out.`;
  return { code: 'footer-row', message };
}
