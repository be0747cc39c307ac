import { compileExpression } from '../sql/compile.ts';
import { parseExpression } from '../sql/parse.ts';
import type { ScalarColumn } from '../table/column.ts';
import { Table } from '../table/table.ts';
import type { Context } from './role.ts';

/** An expression of one column, on its sampled rows. */
export function evaluate(sql: string, column: ScalarColumn, { name, labels }: Context): ScalarColumn {
  const table = new Table(labels.length, [[name, column]]);
  return compileExpression(parseExpression(sql), table.fields).evaluate(table);
}
