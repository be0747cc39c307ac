import { coerceNumeric, convert } from '../engine/convert.ts';
import * as loops from '../engine/loops.ts';
import { loopNumbers, mapNumbers } from '../engine/map-numbers.ts';
import { constantValue, type Node } from '../engine/node.ts';
import type { DecimalType, SqlType } from '../expression.ts';
import { asDecimal, isDecimal, isIntegral, isTime, typeError, typeName, widestType } from '../types.ts';
import { boundedDecimal, powerOfTen, toDecimal } from '../values/decimal.ts';
import { exactLong, INT_MAX, LONG_LIMIT, saturateLong, wrapLong } from '../values/integers.ts';
import { validDate } from '../values/time-text.ts';
import type { Family, SqlFunction } from './definition.ts';

/** Both sides as numbers, and the type that holds them. */
function operands(args: readonly Node[], name: string): { a: Node; b: Node; type: SqlType } {
  const [a, b] = args.map((arg, i) => {
    const other = args[1 - i].type;
    const typed = arg.type === 'null' && other !== 'string' ? convert(arg, other) : arg;
    return coerceNumeric(typed, `each side of ${name}`);
  });
  return { a, b, type: widestType([a.type, b.type], name) };
}

function decimalOf(node: Node): DecimalType {
  if (!node.isLiteral || isDecimal(node.type)) return asDecimal(node.type);
  return { precision: String(Math.abs(Number(constantValue(node)))).length, scale: 0 };
}

/** Both values as whole numbers of their smallest digit, on which doubles are exact. */
function inUnits(a: Node, b: Node): { unit: number; whole: (value: number) => number } {
  const unit = powerOfTen(Math.max(decimalOf(a).scale, decimalOf(b).scale));
  return { unit, whole: (value) => Math.round(value * unit) };
}

interface Exact {
  loop: typeof loops.add;
  double(a: number, b: number): number;
  long(a: bigint, b: bigint): bigint;
  decimal(a: DecimalType, b: DecimalType): DecimalType;
}

/** +, - and *: integers wrap around, as in Java. */
function exact({ loop, double, long, decimal }: Exact): SqlFunction {
  const build = (args: readonly Node[], name: string): Node => {
    if (name !== '*' && args.some((arg) => isTime(arg.type))) return shiftDate(args, name);
    const { a, b, type } = operands(args, name);
    if (isDecimal(type)) {
      const result = decimal(decimalOf(a), decimalOf(b));
      return mapNumbers(result, [a, b], (x, y) => toDecimal(double(x, y), result));
    }
    if (type === 'double') return loopNumbers(type, [a, b], loop);
    if (type === 'float')
      return mapNumbers(type, [convert(a, type), convert(b, type)], (x, y) => Math.fround(double(x, y)));
    const limit = type === 'int' ? INT_MAX : Number.MAX_SAFE_INTEGER;
    const bits = type === 'int' ? 32 : 64;
    // What lies under a null may be any double.
    const operand = (values: Float64Array, row: number) =>
      exactLong(saturateLong(values[row % values.length]));
    return loopNumbers(type, [a, b], (x, y, out) => {
      loop(x, y, out);
      if (loops.settleIntegers(out, limit)) return;
      for (let row = 0; row < out.length; row++) {
        if (Math.abs(out[row]) > limit)
          out[row] = Number(BigInt.asIntN(bits, long(operand(x, row), operand(y, row))));
      }
    });
  };
  return { arity: [2, 2], build };
}

function shiftDate([a, b]: readonly Node[], name: string): Node {
  const [date, days] = name === '+' && b.type === 'date' ? [b, a] : [a, b];
  if (date.type === 'date' && days.type === 'int') {
    return mapNumbers('date', [date, days], (x, y) => validDate(name === '+' ? x + y : x - y));
  }
  const fix =
    name === '-'
      ? 'datediff(a, b), unix_timestamp(a) - unix_timestamp(b) or a - INTERVAL 1 HOUR'
      : 'date_add(a, days) or a + INTERVAL 1 HOUR';
  throw typeError(`${typeName(a.type)} ${name} ${typeName(b.type)} is not supported. Use ${fix}`);
}

function sumType(a: DecimalType, b: DecimalType): DecimalType {
  const scale = Math.max(a.scale, b.scale);
  return boundedDecimal(Math.max(a.precision - a.scale, b.precision - b.scale) + scale + 1, scale);
}

function divide(args: readonly Node[], name: string): Node {
  const { a, b, type } = operands(args, name);
  if (!isDecimal(type)) {
    if (constantValue(b)) return loopNumbers('double', [a, b], loops.divide);
    return mapNumbers('double', [a, b], (x, y) => (y === 0 ? null : x / y));
  }
  const [top, bottom] = [decimalOf(a), decimalOf(b)];
  const scale = Math.max(6, top.scale + bottom.precision + 1);
  const result = boundedDecimal(top.precision - top.scale + bottom.scale + scale, scale);
  const { whole } = inUnits(a, b);
  return mapNumbers(result, [a, b], (x, y) => toDecimal(whole(x) / whole(y), result));
}

function divideWhole(args: readonly Node[], name: string): Node {
  const { a, b, type } = operands(args, name);
  if (!isIntegral(type) && !isDecimal(type))
    throw typeError(`div takes integers or decimals, not ${typeName(type)}`);
  const { whole } = inUnits(a, b);
  return mapNumbers('long', [a, b], (x, y) => (y === 0 ? null : Math.trunc(whole(x) / whole(y)) + 0));
}

function remainder(compute: (a: number, b: number) => number): SqlFunction {
  const build = (args: readonly Node[], name: string): Node => {
    const { a, b, type } = operands(args, name);
    if (!isDecimal(type)) {
      const settle = type === 'float' ? Math.fround : isIntegral(type) ? saturateLong : Number;
      return mapNumbers(type, [convert(a, type), convert(b, type)], (x, y) =>
        y === 0 ? null : settle(compute(x, y)),
      );
    }
    const [p, q] = [decimalOf(a), decimalOf(b)];
    const scale = Math.max(p.scale, q.scale);
    const result = boundedDecimal(Math.min(p.precision - p.scale, q.precision - q.scale) + scale, scale);
    const { unit, whole } = inUnits(a, b);
    return mapNumbers(result, [a, b], (x, y) => toDecimal(compute(whole(x), whole(y)) / unit, result));
  };
  return { arity: [2, 2], build };
}

/** A function that keeps its argument's type, in which the lowest integer has no opposite. */
function signChange(compute: (value: number) => number): SqlFunction {
  const build = ([arg]: readonly Node[], name: string): Node => {
    const node = coerceNumeric(arg, `the argument of ${name}`);
    if (node.type === 'int') return mapNumbers('int', [node], (x) => compute(x) | 0);
    if (node.type === 'long')
      return mapNumbers('long', [node], (x) => (x === -LONG_LIMIT ? x : compute(x) + 0));
    return mapNumbers(node.type, [node], isDecimal(node.type) ? (x) => compute(x) + 0 : compute);
  };
  return { arity: [1, 1], build };
}

function bitwise(count: number, compute: (a: bigint, b: bigint) => bigint): SqlFunction {
  const build = (args: readonly Node[], name: string): Node => {
    const type = widestType(
      args.map((arg) => arg.type),
      name,
    );
    if (!isIntegral(type)) throw typeError(`${name} takes integers, not ${typeName(type)}`);
    return mapNumbers(type, args, (a, b) => wrapLong(compute(exactLong(a), exactLong(b))));
  };
  return { arity: [count, count], build };
}

const modulo = remainder((a, b) => a % b);

export const arithmetic: Family = {
  '+': exact({ loop: loops.add, double: (a, b) => a + b, long: (a, b) => a + b, decimal: sumType }),
  '-': exact({ loop: loops.subtract, double: (a, b) => a - b, long: (a, b) => a - b, decimal: sumType }),
  '*': exact({
    loop: loops.multiply,
    double: (a, b) => a * b,
    long: (a, b) => a * b,
    decimal: (a, b) => boundedDecimal(a.precision + b.precision + 1, a.scale + b.scale),
  }),
  '/': { arity: [2, 2], build: divide },
  try_divide: { arity: [2, 2], build: divide },
  div: { arity: [2, 2], build: divideWhole },
  '%': modulo,
  mod: modulo,
  pmod: remainder((a, b) => (a % b < 0 ? ((a % b) + b) % b : a % b)),
  negative: signChange((x) => -x),
  positive: signChange((x) => x),
  abs: signChange(Math.abs),
  '&': bitwise(2, (a, b) => a & b),
  '|': bitwise(2, (a, b) => a | b),
  '^': bitwise(2, (a, b) => a ^ b),
  '~': bitwise(1, (a) => ~a),
};
