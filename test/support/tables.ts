import { rowCount } from '../../shared/data/table/column.ts';
import { Table } from '../../shared/data/table/table.ts';
import { numberColumn, stringColumn, valueAt } from '../../shared/data/table/values.ts';

/** `tableOf({ age: ['int', [1, null]], name: ['string', ['a', 'b']] })` */
export function tableOf(columns) {
  const built = Object.entries(columns).map(([name, [type, cells]]) => [
    name,
    type === 'string' ? stringColumn(cells) : numberColumn(type, cells),
  ]);
  return new Table(rowCount(built[0][1]), built);
}

export const cellsOf = (column) => Array.from({ length: rowCount(column) }, (_, row) => valueAt(column, row));
