// The arithmetic and conditions of SQL. A truth is 0, 1 or NaN.

import type { Graph, Tensor } from '../../data/formats/onnx/graph.ts';
import { bind } from '../../data/sql/bind.ts';
import { type Call, type Case, type Chain, childrenOf, type Expression } from '../../data/sql/expression.ts';
import { isDecimal, isNumeric, typeName } from '../../data/sql/types.ts';
import type { ColumnInfo } from '../../stages/column-info.ts';
import { equalsText } from './categories.ts';
import { inexpressible, orElse, truncate, type Value } from './values.ts';

type Operation = (graph: Graph, ...args: Tensor[]) => Tensor;

const NULL = Number.NaN;
const FIX = 'Make that column under prepare: derive, and it becomes an input of the graph.';

const direct =
  (operator: string): Operation =>
  (graph, ...args) =>
    graph.op(operator, args);

const isNull: Operation = (graph, a) => graph.cast(graph.op('IsNaN', [a]), 'double');
const not: Operation = (graph, a) => graph.op('Sub', [1, a]);
const log: Operation = (graph, a) =>
  graph.op('Where', [graph.op('Greater', [a, 0]), graph.op('Log', [a]), NULL]);
const choose: Operation = (graph, test, a, b) => graph.op('Where', [graph.op('Equal', [test, 1]), a, b]);
const coalesce: Operation = (graph, ...args) => args.reduce((a, b) => orElse(graph, a, b));
const or: Operation = (graph, ...args) => not(graph, and(graph, ...args.map((a) => not(graph, a))));
const and: Operation = (graph, ...args) =>
  args.reduce((a, b) => {
    const isFalse = graph.op('Or', [graph.op('Equal', [a, 0]), graph.op('Equal', [b, 0])]);
    return graph.op('Where', [isFalse, 0, graph.op('Mul', [a, b])]);
  });

const comparison =
  (operator: string): Operation =>
  (graph, a, b) => {
    const hasNull = graph.op('Or', [graph.op('IsNaN', [a]), graph.op('IsNaN', [b])]);
    return graph.op('Where', [hasNull, NULL, graph.cast(graph.op(operator, [a, b]), 'double')]);
  };
const equal = comparison('Equal');
const atMost = comparison('LessOrEqual');

/** Passes over nulls, as `least` and `greatest` do. */
const extreme =
  (beats: string): Operation =>
  (graph, ...args) =>
    args.reduce((a, b) => graph.op('Where', [graph.op(beats, [b, a]), b, orElse(graph, a, b)]));

/** Only what makes no NaN of its own, which would pass for a null. */
const OPERATIONS = new Map<string, Operation>(
  Object.entries({
    '+': direct('Add'),
    '-': direct('Sub'),
    '*': direct('Mul'),
    '/': (graph, a, b) => graph.op('Where', [graph.op('Equal', [b, 0]), NULL, graph.op('Div', [a, b])]),
    '=': equal,
    '!=': (graph, a, b) => not(graph, equal(graph, a, b)),
    '<': comparison('Less'),
    '<=': atMost,
    '>': comparison('Greater'),
    '>=': comparison('GreaterOrEqual'),
    between: (graph, a, low, high) => and(graph, atMost(graph, low, a), atMost(graph, a, high)),
    in: (graph, a, ...list) => or(graph, ...list.map((item) => equal(graph, a, item))),
    and,
    or,
    not,
    if: choose,
    isnull: isNull,
    isnotnull: (graph, a) => not(graph, isNull(graph, a)),
    nanvl: (_, a) => a,
    coalesce,
    nvl: coalesce,
    ifnull: coalesce,
    nullif: (graph, a, b) => choose(graph, equal(graph, a, b), graph.number(NULL), a),
    least: extreme('Less'),
    greatest: extreme('Greater'),
    negative: direct('Neg'),
    abs: direct('Abs'),
    floor: direct('Floor'),
    ceil: direct('Ceil'),
    exp: direct('Exp'),
    ln: log,
    log1p: (graph, a) => log(graph, graph.op('Add', [a, 1])),
    signum: (graph, a) => graph.op('Where', [graph.op('IsNaN', [a]), NULL, graph.op('Sign', [a])]),
  } satisfies Record<string, Operation>),
);

export function translateExpression(
  graph: Graph,
  root: Expression,
  fields: readonly ColumnInfo[],
  columnValue: (name: string) => Value,
): Value {
  const typeOf = (expression: Expression) => bind(expression, fields).type;

  function apply(name: string, args: Tensor[]): Tensor {
    const operation = OPERATIONS.get(name === 'log' && args.length === 1 ? 'ln' : name);
    if (!operation) throw inexpressible(`SQL's ${name}`, FIX);
    return operation(graph, ...args);
  }

  function chain({ first, rest }: Chain): Tensor {
    return rest.reduce((left, { operator, operand }, at) => {
      const isRounded =
        operator === '/' && isDecimal(typeOf({ kind: 'chain', first, rest: rest.slice(0, at + 1) }));
      if (isRounded)
        throw inexpressible('a division of decimals', 'Write the number as a double, like 2.5D.');
      return apply(operator, [left, number(operand)]);
    }, number(first));
  }

  function cases({ subject, branches, otherwise }: Case): Tensor {
    const compared = subject && number(subject);
    return branches.reduceRight(
      (rest, { when, result }) =>
        choose(graph, compared ? equal(graph, compared, number(when)) : number(when), number(result), rest),
      otherwise ? number(otherwise) : graph.number(NULL),
    );
  }

  function textEquality({ name, args: [left, right] }: Call): Tensor | undefined {
    const text = name === '=' && right.kind === 'literal' && right.value;
    return text && typeof text === 'string' && typeOf(left) === 'string'
      ? equalsText(graph, visit(left), text)
      : undefined;
  }

  function unrounded(expression: Expression): Tensor {
    switch (expression.kind) {
      case 'column':
        return columnValue(expression.name).tensor;
      case 'literal':
        return graph.number(Number(expression.value ?? NULL));
      case 'chain':
        return chain(expression);
      case 'case':
        return cases(expression);
      case 'call':
        if (!OPERATIONS.has(expression.name) && expression.name !== 'log') return apply(expression.name, []);
        return textEquality(expression) ?? apply(expression.name, expression.args.map(number));
      case 'cast': {
        const { operand, type } = expression;
        if (type === 'double' || type === 'float') return number(operand);
        if (type === 'int' || type === 'long') return truncate(graph, number(operand));
        throw inexpressible(`a cast to ${typeName(type)}`, FIX);
      }
      default:
        throw inexpressible('an INTERVAL', FIX);
    }
  }

  function number(expression: Expression): Tensor {
    const type = typeOf(expression);
    if (!isNumeric(type) && type !== 'boolean' && type !== 'null') {
      throw inexpressible(
        expression.kind === 'call' ? `SQL's ${expression.name}` : `SQL on a ${typeName(type)}`,
        FIX,
      );
    }
    const tensor = unrounded(expression);
    return type === 'float' ? graph.cast(graph.cast(tensor, 'float'), 'double') : tensor;
  }

  /** Text is followed only as far as a category needs: a cast to it, and a name for null. */
  function visit(expression: Expression): Value {
    if (expression.kind === 'column') return columnValue(expression.name);
    const type = typeOf(expression);
    if (type === 'string' && expression.kind === 'cast' && !isDecimal(typeOf(expression.operand))) {
      return visit(expression.operand);
    }
    const whenNull = expression.kind === 'call' ? nameForNull(expression) : undefined;
    if (whenNull !== undefined) return { whenNull, ...visit(childrenOf(expression)[0]) };
    return { tensor: number(expression), type: isDecimal(type) || type === 'null' ? 'double' : type };
  }

  return visit(root);
}

function nameForNull({ name, args: [, last, ...more] }: Call): string | undefined {
  const fillsNull = OPERATIONS.get(name) === coalesce && more.length === 0 && last?.kind === 'literal';
  return fillsNull && typeof last.value === 'string' ? last.value : undefined;
}
