import { choose } from '../engine/choose.ts';
import { convert } from '../engine/convert.ts';
import * as loops from '../engine/loops.ts';
import { mapCells, mapNullableCells } from '../engine/map-cells.ts';
import { loopNumbers, mapNumbers } from '../engine/map-numbers.ts';
import { constantValue, type Node, type Range } from '../engine/node.ts';
import type { Cell, SqlType } from '../expression.ts';
import { commonType, isDecimal, isNumeric, widestType } from '../types.ts';
import { compareCells, nextAbove } from '../values/order.ts';
import type { Family, SqlFunction } from './definition.ts';
import { and, isNull, not, or } from './logic.ts';

/** The type in which Spark compares two values. Text takes the other side's type, so '6.5' = 6. */
export function comparisonType(a: SqlType, b: SqlType, operator: string): SqlType {
  const other = (type: SqlType) => (a === type ? b : a);
  if ((a === 'string') !== (b === 'string') && other('string') !== 'null') {
    return isDecimal(other('string')) ? 'double' : other('string');
  }
  const isEquality = operator === '=' || operator === '!=' || operator === '<=>';
  if (isEquality && (a === 'boolean' || b === 'boolean') && isNumeric(other('boolean'))) return 'double';
  const type = widestType([a, b], `the comparison ${operator}`);
  return isDecimal(type) ? 'double' : type;
}

/** Where a comparison with a constant holds. `holds` takes the order of `a` against `b`. */
function rangeOf(a: Node, b: Node, holds: (order: number) => boolean): Range | undefined {
  const [subject, bound, sign] = a.constant ? [b, constantValue(a), -1] : [a, constantValue(b), 1];
  if (typeof bound !== 'number' || !(Math.abs(bound) < Number.MAX_VALUE)) return undefined;
  return {
    subject,
    low: holds(-sign) ? -Infinity : holds(0) ? bound : nextAbove(bound),
    high: holds(sign) ? Infinity : holds(0) ? bound : -nextAbove(-bound),
  };
}

function comparison(loop: typeof loops.less, holds: (order: number) => boolean) {
  return (left: Node, right: Node, operator: string): Node => {
    const type = comparisonType(left.type, right.type, operator);
    const [a, b] = [convert(left, type), convert(right, type)];
    if (type !== 'string') return { ...loopNumbers('boolean', [a, b], loop), range: rangeOf(a, b, holds) };
    return mapCells('boolean', [a, b], ([x, y]) => Number(holds(compareCells(x, y))));
  };
}

export const equal = comparison(loops.equal, (order) => order === 0);
const less = comparison(loops.less, (order) => order < 0);
const lessOrEqual = comparison(loops.lessOrEqual, (order) => order <= 0);

function equalOrBothNull(left: Node, right: Node): Node {
  const type = comparisonType(left.type, right.type, '<=>');
  const [a, b] = [convert(left, type), convert(right, type)];
  const same = equal(a, b, '<=>');
  return or(and(isNull(a), isNull(b)), and(not(isNull(same)), same));
}

function isIn(args: readonly Node[]): Node {
  const type = commonType(
    args.map((arg) => arg.type),
    'IN',
  );
  const [value, ...list] = args.map((arg) => convert(arg, type));
  const listed = new Set(list.map(constantValue));
  const otherwise = listed.has(null) ? null : 0;
  const test = (cell: Cell) => (listed.has(cell) ? 1 : otherwise);
  const inConstants =
    type === 'string'
      ? mapCells('boolean', [value], ([cell]) => test(cell))
      : mapNumbers('boolean', [value], test);
  return list
    .filter((item) => !item.constant)
    .reduce((found, item) => or(found, equal(value, item, '=')), inConstants);
}

/** The greatest or least of the arguments that aren't null. */
function extreme(sign: 1 | -1): SqlFunction {
  const better = ([a, b]: Cell[]) => (a === null || (b !== null && sign * compareCells(b, a) > 0) ? b : a);
  const build = (args: readonly Node[], name: string): Node => {
    const type = widestType(
      args.map((arg) => arg.type),
      name,
    );
    return args
      .map((arg) => convert(arg, type))
      .reduce((a, b) => {
        if (type === 'string') return mapNullableCells(type, [a, b], better);
        const beats = sign > 0 ? less(a, b, name) : less(b, a, name);
        return choose([or(isNull(a), beats)], [b, a], name);
      });
  };
  return { arity: [2, Infinity], build };
}

const binary = (build: (a: Node, b: Node, name: string) => Node): SqlFunction => ({
  arity: [2, 2],
  build: ([a, b], name) => build(a, b, name),
});

export const comparisons: Family = {
  '=': binary(equal),
  '!=': binary((a, b, name) => not(equal(a, b, name))),
  '<': binary(less),
  '<=': binary(lessOrEqual),
  '>': binary((a, b, name) => less(b, a, name)),
  '>=': binary((a, b, name) => lessOrEqual(b, a, name)),
  '<=>': binary(equalOrBothNull),
  equal_null: binary(equalOrBothNull),
  between: {
    arity: [3, 3],
    build: ([value, low, high]) =>
      and(lessOrEqual(low, value, 'BETWEEN'), lessOrEqual(value, high, 'BETWEEN')),
  },
  in: { arity: [2, Infinity], build: isIn },
  greatest: extreme(1),
  least: extreme(-1),
};
