import { nameKey, type ScalarColumn } from '../../shared/data/table/column.ts';
import { Table } from '../../shared/data/table/table.ts';
import { numberColumn, stringColumn } from '../../shared/data/table/values.ts';
import { quote, UserError } from '../../shared/errors.ts';
import type { Row } from '../../shared/model/predictor.ts';

/** Every key of the rows as a column. Lists, objects and mixed kinds become text. */
export function tableOfRows(rows: readonly Row[]): Table {
  const columns = new Map<string, { name: string; cells: unknown[] }>();
  for (const [index, row] of rows.entries()) {
    for (const [name, value] of Object.entries(row)) {
      const column = columns.get(nameKey(name)) ?? { name, cells: Array(rows.length).fill(null) };
      columns.set(nameKey(name), column);
      if (column.cells[index] !== null)
        throw wouldLose(index, name, 'is given twice, as names ignore case. Rename one');
      if (Number.isInteger(value) && !Number.isSafeInteger(value))
        throw wouldLose(index, name, 'holds a number too large for JSON to keep exact. Put it in quotes');
      column.cells[index] = value;
    }
  }
  return new Table(
    rows.length,
    Array.from(columns.values(), ({ name, cells }) => [name, columnOf(cells)]),
  );
}

function columnOf(cells: unknown[]): ScalarColumn {
  if (cells.every((cell) => cell === null || typeof cell === 'number'))
    return numberColumn(cells.every((cell) => Number.isInteger(cell ?? 0)) ? 'long' : 'double', cells);
  if (cells.every((cell) => cell === null || typeof cell === 'boolean'))
    return numberColumn('boolean', cells);
  return stringColumn(
    cells.map((cell) => (cell === null || typeof cell === 'string' ? cell : JSON.stringify(cell))),
  );
}

function wouldLose(index: number, column: string, fault: string): UserError {
  const row = index + 1;
  return new UserError('bad-value', `In row ${row}, column ${quote(column)} ${fault}.`, { row, column });
}
