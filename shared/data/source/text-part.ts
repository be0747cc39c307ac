// What the readers of CSV and of converted rows share.
import type { InputField } from '../formats/cells/field.ts';
import type { ReadColumn } from './part-rows.ts';
import type { ShardColumn } from './plan.ts';

export const AS_WRITTEN: InputField = { name: '', type: 'string', reading: { nullValues: [] } };

export function positionsOf(columns: ShardColumn[]): number[] {
  return columns.flatMap(({ from }) => ('position' in from ? [from.position] : []));
}

/** `cells` are those of `positionsOf(columns)`. A column that is not in the file gives nothing. */
export function readEach<Cells>(
  columns: ShardColumn[],
  cells: Cells[],
  read: (cells: Cells, field: InputField) => ReadColumn,
): (ReadColumn | undefined)[] {
  let next = 0;
  return columns.map(({ field, from }) => ('position' in from ? read(cells[next++], field) : undefined));
}
