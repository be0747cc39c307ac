import { isNull, type ScalarColumn, type VectorColumn } from '../data/table/column.ts';
import type { Table } from '../data/table/table.ts';
import { valueAt } from '../data/table/values.ts';
import { hasGap } from '../data/table/vectors.ts';

const ROWS_CONSIDERED = 200;
const EXAMPLE_CHARACTERS = 200;
/** A vector with more zeros than this is given in the sparse form. */
const LISTED_ZEROS = 100;

/** The first of the rows with the fewest gaps, with long text cut short. */
export function exampleRow(table: Table): Record<string, unknown> | undefined {
  if (table.rows === 0) return undefined;
  const columns = table.columns as [string, ScalarColumn | VectorColumn][];
  const gaps = Array.from(
    { length: Math.min(table.rows, ROWS_CONSIDERED) },
    (_, row) => columns.filter(([, column]) => isGap(column, row)).length,
  );
  const row = gaps.indexOf(Math.min(...gaps));
  return Object.fromEntries(
    columns.map(([name, column]) => {
      if (column.type === 'vector') return [name, isGap(column, row) ? null : exampleVector(column, row)];
      const value = isGap(column, row) ? null : valueAt(column, row);
      const isLong = typeof value === 'string' && value.length > EXAMPLE_CHARACTERS;
      return [
        name,
        isLong ? value.slice(0, EXAMPLE_CHARACTERS).replace(/\s\S*$|[\ud800-\udbff]$/, '') : value,
      ];
    }),
  );
}

function isGap(column: ScalarColumn | VectorColumn, row: number): boolean {
  if (column.type === 'vector') return hasGap(column, row);
  return isNull(column, row) || (column.type !== 'string' && !Number.isFinite(column.values[row]));
}

function exampleVector(column: VectorColumn, row: number): unknown {
  const { size, offsets, indices, values } = column;
  if (size - (offsets[row + 1] - offsets[row]) > LISTED_ZEROS) return valueAt(column, row);
  const dense = new Array<number>(size).fill(0);
  for (let at = offsets[row]; at < offsets[row + 1]; at++) dense[indices[at]] = values[at];
  return dense;
}
