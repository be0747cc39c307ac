// Finds the lines below a table that are no data: totals, the notes among them, and what SQL clients print.
import { asBuffer } from '../../../bytes.ts';
import { quote } from '../../../errors.ts';
import { syntaxOf } from './dialect.ts';
import type { CsvLayout } from './layout.ts';
import { isBlank, sampleRows } from './sample.ts';
import { isFooter, type Line } from './totals.ts';

export const TAIL_BYTES = 8192;

const MOST_FOOTER_LINES = 30;

/** Where the lines that are no data begin in the last bytes of a file, and what to tell the user. */
export function findFooter(
  tail: Uint8Array,
  layout: CsvLayout,
): { offset: number; problem: string } | undefined {
  const lines = linesOf(tail, layout);
  const quoteMark = String.fromCharCode(syntaxOf(layout).quote);
  let first: number | undefined;
  for (let at = lines.length - 1; at > 0 && at >= lines.length - MOST_FOOTER_LINES; at--) {
    // An odd quote would close a value that began on an earlier line.
    if (lines[at].text.split(quoteMark).length % 2 === 0) break;
    if (isFooter(lines.slice(at), lines.slice(0, at), layout)) first = at;
  }
  if (first === undefined) return undefined;
  const count = lines.length - first;
  const shown = quote(lines[first].text);
  return {
    offset: lines[first].offset,
    problem:
      count === 1
        ? `its last line, ${shown}, is no row of data and was left out.`
        : `its last ${count} lines, from ${shown} on, are no rows of data and were left out.`,
  };
}

function linesOf(tail: Uint8Array, layout: CsvLayout): Line[] {
  const lines: Line[] = [];
  const utf8 = (latin1: string) => Buffer.from(latin1, 'latin1').toString().trim();
  let isApart = false;
  for (const { 1: text, index: offset } of asBuffer(tail)
    .toString('latin1')
    .matchAll(/([^\r\n]*)(\r\n?|\n|$)/g)) {
    if (isBlank(text.replaceAll(layout.delimiter, ''))) {
      isApart = true;
      continue;
    }
    const head = { bytes: tail.subarray(0, offset + text.length), isFinal: true };
    let cells: string[] | undefined;
    lines.push({
      text: utf8(text),
      offset,
      isApart,
      // Most files are dismissed by their last line.
      get cells() {
        cells ??= sampleRows(head, offset, layout).rows[0]?.cells.map(utf8) ?? [''];
        return cells;
      },
    });
    isApart = false;
  }
  return lines;
}
