import { compileExpression } from '../../data/sql/compile.ts';
import { parseExpression } from '../../data/sql/parse.ts';
import type { ScalarColumn } from '../../data/table/column.ts';
import { Table } from '../../data/table/table.ts';
import type { Context } from './role.ts';

/** An expression of one column, on its sampled rows. */
export function evaluate(sql: string, column: ScalarColumn, { name, labels }: Context): ScalarColumn {
  const table = new Table(labels.length, [[name, column]]);
  return compileExpression(parseExpression(sql), table.fields).evaluate(table);
}
