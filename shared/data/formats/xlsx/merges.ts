// A value that is merged down over several rows belongs to each of them. pandas writes a repeated index so.
import { asBuffer } from '../../../bytes.ts';
import { UserError } from '../../../errors.ts';
import { LIMITS } from '../../../limits.ts';
import type { ZipEntry } from '../archive/zip.ts';
import { columnOf, type SheetCell, type SheetRow } from './sheet.ts';
import { wholeTags } from './xml.ts';

const MERGE = /<(?:\w+:)?mergeCell\s[^>]*?\bref=["']([A-Z]+)(\d+):[A-Z]+(\d+)/g;

interface Merge {
  column: number;
  firstRow: number;
  lastRow: number;
}

/** Merges are listed after the cells. Searching the bytes for them first costs little beside parsing. */
export async function findMerges(file: string, part: ZipEntry): Promise<Merge[]> {
  const merges: Merge[] = [];
  for await (const chunk of wholeTags(file, part)) {
    const bytes = asBuffer(chunk);
    if (!bytes.includes('mergeCell')) continue;
    for (const [, letters, first, last] of bytes.toString('latin1').matchAll(MERGE)) {
      if (first !== last)
        merges.push({ column: columnOf(letters), firstRow: Number(first), lastRow: Number(last) });
    }
    if (merges.length > LIMITS.mergedRanges) {
      const message = `${file} has more than the limit of ${LIMITS.mergedRanges} merged ranges in a sheet. Unmerge them.`;
      throw new UserError('too-many-merges', message, { file });
    }
  }
  return merges;
}

/** Gives the cells of each row in turn, with those that are merged down into it. */
export function mergeFiller(merges: Merge[]): (row: SheetRow) => SheetCell[] {
  const ahead = merges.toSorted((a, b) => b.firstRow - a.firstRow);
  const open = new Map<number, { cell: SheetCell; lastRow: number }>();
  return ({ number, cells }) => {
    if (open.size === 0 && !(ahead.length > 0 && ahead[ahead.length - 1].firstRow <= number)) return cells;
    const byColumn = new Map(cells.map((cell) => [cell.column, cell]));
    for (const [column, { cell, lastRow }] of open) {
      if (lastRow < number) open.delete(column);
      else byColumn.set(column, cell);
    }
    for (let merge = ahead.at(-1); merge && merge.firstRow <= number; merge = ahead.at(-1)) {
      const cell = merge.firstRow === number && byColumn.get(merge.column);
      if (cell) open.set(merge.column, { cell, lastRow: merge.lastRow });
      ahead.pop();
    }
    return [...byColumn.values()];
  };
}
