import type { ScalarColumn, ScalarType } from '../table/column.ts';
import { rowCount } from '../table/column.ts';
import { Table } from '../table/table.ts';
import { convert } from './engine/convert.ts';
import { columnNode, evaluator } from './engine/evaluator.ts';

const casts = new Map<string, (table: Table) => ScalarColumn>();

/** Spark's CAST with ANSI mode off: a value that can't be converted becomes null. */
export function castColumn(column: ScalarColumn, type: ScalarType): ScalarColumn {
  if (column.type === type) return column;
  const key = `${column.type} ${type}`;
  const cast = casts.get(key) ?? evaluator(convert(columnNode('value', column.type), type));
  casts.set(key, cast);
  return cast(new Table(rowCount(column), [['value', column]]));
}
