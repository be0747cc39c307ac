import { Table } from '../../table/table.ts';
import { numberColumn } from '../../table/values.ts';
import { bind } from '../bind.ts';
import { compileExpression } from '../compile.ts';
import { convert } from '../engine/convert.ts';
import { cellAt, constant, constantValue, type Node } from '../engine/node.ts';
import { type Call, type Cell, childrenOf, type Expression, type SqlType } from '../expression.ts';
import { comparisonType } from '../functions/comparisons.ts';
import { referencedColumns } from '../references.ts';
import { commonType, isFloating, isNumeric, isTime } from '../types.ts';
import { compareCells } from '../values/order.ts';
import type { BoundsOf, ColumnBounds } from './column-bounds.ts';
import { ANYTHING, all, any, type Outcomes } from './outcomes.ts';

const MIRRORED = new Map(
  Object.entries({ '=': '=', '!=': '!=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' }),
);

/** Compares constants with the bounds of a column, in the type that evaluation would compare them in. */
export function byRange({ name, args }: Call, boundsOf: BoundsOf): Outcomes {
  const mirrored = MIRRORED.get(name);
  if (mirrored && referencedColumns(args[0]).length === 0 && referencedColumns(args[1]).length > 0) {
    return byRange({ kind: 'call', name: mirrored, args: args.toReversed() }, boundsOf);
  }
  const [subject, ...others] = args;
  const bounds = subject && boundsOfValue(subject, boundsOf);
  if (!bounds || others.some((other) => referencedColumns(other).length > 0)) return ANYTHING;
  if (name === 'isnotnull') return { mayHold: true, mayFail: bounds.hasNulls };
  if (name === 'isnull') return { mayHold: bounds.hasNulls, mayFail: true };
  if (!mirrored && name !== 'between' && name !== 'in') return ANYTHING;
  const values = others.map((other) => bind(other, []));
  const inRange = compareAll(bounds, name, values);
  if (!isFloating(bounds.type)) return inRange;
  const atNan = compareAll({ ...bounds, isNan: true }, name, values);
  return { mayHold: inRange.mayHold || atNan.mayHold, mayFail: inRange.mayFail || atNan.mayFail };
}

/** The values from `min` to `max`, or else NaN alone. */
type Span = ColumnBounds & { isNan?: boolean };

function compareAll(span: Span, name: string, values: readonly Node[]): Outcomes {
  const against = (operator: string, value: Node, type = comparisonType(span.type, value.type, operator)) =>
    compareSpan(span, operator, constantValue(convert(value, type)) ?? null, type);
  if (name === 'between') return all([against('>=', values[0]), against('<=', values[1])]);
  if (name !== 'in') return against(name, values[0]);
  const listType = commonType([span.type, ...values.map((value) => value.type)], 'IN');
  return any(values.map((value) => against('=', value, listType)));
}

/** Functions that never decrease as a date or timestamp grows, so they map bounds to bounds. */
function isMonotonic(expression: Expression): boolean {
  if (expression.kind === 'cast') return isTime(expression.type);
  return (
    expression.kind === 'call' &&
    expression.args.length === 1 &&
    ['to_date', 'year', 'unix_timestamp'].includes(expression.name)
  );
}

function boundsOfValue(value: Expression, boundsOf: BoundsOf): ColumnBounds | undefined {
  if (value.kind === 'column') return boundsOf(value.name);
  const [column] = childrenOf(value);
  if (!isMonotonic(value) || column.kind !== 'column') return undefined;
  const bounds = boundsOf(column.name);
  if (bounds?.type !== 'date' && bounds?.type !== 'timestamp') return undefined;
  const ends = [bounds.min, bounds.max].map((end) => (end === undefined ? null : Number(end)));
  const table = new Table(2, [[column.name, numberColumn(bounds.type, ends)]]);
  const mapped = compileExpression(value, table.fields).evaluate(table);
  return {
    ...bounds,
    type: mapped.type,
    min: cellAt(mapped, 0) ?? undefined,
    max: cellAt(mapped, 1) ?? undefined,
  };
}

function compareSpan(bounds: Span, operator: string, value: Cell, type: SqlType): Outcomes {
  if (value === null) return { mayHold: false, mayFail: false };
  const keepsOrder = bounds.type === type || [isNumeric, isTime].some((is) => is(bounds.type) && is(type));
  if (!keepsOrder) return ANYTHING;
  const orderOf = (end: Cell | undefined, unknown: number): number => {
    const cell =
      end === undefined || Number.isNaN(end)
        ? null
        : constantValue(convert(constant(bounds.type, end), type));
    return cell === null || cell === undefined ? unknown : Math.sign(compareCells(cell, value));
  };
  const [low, high] = [orderOf(bounds.min, -1), orderOf(bounds.max, 1)];
  const orders = bounds.isNan
    ? [compareCells(Number.NaN, value)]
    : [-1, 0, 1].filter((order) => order >= low && order <= high);
  const holds = (order: number) => (operator === '!=' ? order !== 0 : operator.includes('<=>'[order + 1]));
  return { mayHold: orders.some(holds), mayFail: !orders.every(holds) };
}
