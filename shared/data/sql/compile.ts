import { type Field, findField, type ScalarColumn, type ScalarType } from '../table/column.ts';
import type { Table } from '../table/table.ts';
import { bind } from './bind.ts';
import { coerce } from './engine/convert.ts';
import { byEntry, evaluator } from './engine/evaluator.ts';
import { rowFilter } from './engine/filter.ts';
import type { Expression } from './expression.ts';
import { referencedColumns } from './references.ts';
import { columnType } from './types.ts';

export interface CompiledExpression {
  /** Decimals and a bare NULL come out as doubles. */
  type: ScalarType;
  evaluate(table: Table): ScalarColumn;
}

/** Throws a UserError for an unknown column or for types that don't go together. */
export function compileExpression(expression: Expression, fields: readonly Field[]): CompiledExpression {
  const node = bind(expression, fields);
  const [name, ...others] = referencedColumns(expression);
  const readsOneText =
    node.inputs.length > 0 && others.length === 0 && findField(fields, name)?.type === 'string';
  return {
    type: columnType(node.type),
    evaluate: readsOneText ? byEntry(evaluator(node), name) : evaluator(node),
  };
}

/** Gives the rows for which the condition is true, in order. */
export function compileFilter(
  expression: Expression,
  fields: readonly Field[],
): (table: Table) => Uint32Array {
  return rowFilter(coerce(bind(expression, fields), 'boolean', 'a filter'));
}
