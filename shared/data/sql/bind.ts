import { unknownColumn } from '../../suggest.ts';
import { type Field, nameKey } from '../table/column.ts';
import { choose } from './engine/choose.ts';
import { convert, tryConvert } from './engine/convert.ts';
import { columnNode, vectorNullsNode } from './engine/evaluator.ts';
import { constant, type Node } from './engine/node.ts';
import type { Call, Case, Chain, Expression } from './expression.ts';
import { addInterval } from './functions/date-arithmetic.ts';
import { flattenSplit } from './functions/patterns.ts';
import { findFunction } from './functions/registry.ts';
import { typeError } from './types.ts';

/** Resolves an expression's columns and types into nodes, with Spark's implicit casts. */
export function bind(root: Expression, fields: readonly Field[]): Node {
  const fieldOf = new Map(fields.map((field) => [nameKey(field.name), field]));
  const columns = new Map<Field, Node>();
  const apply = (name: string, args: Node[]) => findFunction(name).build(args, name);

  function bindColumn(name: string): Node {
    const field = fieldOf.get(nameKey(name));
    if (!field)
      throw unknownColumn(
        name,
        fields.map((known) => known.name),
      );
    if (field.type === 'tokens' || field.type === 'vector') {
      throw typeError(
        `the column ${field.name} holds ${field.type === 'tokens' ? 'words' : 'vectors'}, which only stages can read`,
      );
    }
    const node = columns.get(field) ?? columnNode(field.name, field.type);
    columns.set(field, node);
    return node;
  }

  function bindCall(call: Call): Node {
    const [first] = call.args;
    const field = first?.kind === 'column' ? fieldOf.get(nameKey(first.name)) : undefined;
    const testsVector = field?.type === 'vector' && (call.name === 'isnull' || call.name === 'isnotnull');
    return apply(call.name, testsVector ? [vectorNullsNode(field.name)] : flattenSplit(call).map(visit));
  }

  function bindChain({ first, rest }: Chain): Node {
    return rest.reduce((left, { operator, operand }) => {
      const isShift = operand.kind === 'interval' && (operator === '+' || operator === '-');
      if (isShift) return addInterval(left, operand.unit, operator === '+' ? operand.count : -operand.count);
      return apply(operator === '||' ? 'concat' : operator, [left, visit(operand)]);
    }, visit(first));
  }

  function bindCase({ subject, branches, otherwise }: Case): Node {
    const compared = subject && visit(subject);
    const conditions = branches.map(({ when }) =>
      compared ? apply('=', [compared, visit(when)]) : visit(when),
    );
    const results = branches.map(({ result }) => visit(result));
    return choose(conditions, [...results, otherwise ? visit(otherwise) : constant('null', null)], 'CASE');
  }

  function visit(expression: Expression): Node {
    switch (expression.kind) {
      case 'literal':
        return { ...constant(expression.type, expression.value), isLiteral: true };
      case 'column':
        return bindColumn(expression.name);
      case 'cast': {
        const cast = expression.isTry ? tryConvert : convert;
        return { ...cast(visit(expression.operand), expression.type), isLiteral: false };
      }
      case 'call':
        return bindCall(expression);
      case 'chain':
        return bindChain(expression);
      case 'case':
        return bindCase(expression);
      case 'interval':
        throw typeError('an INTERVAL must follow a date or timestamp and + or -');
    }
  }

  return visit(root);
}
