import { coerce, coerceNumeric } from '../engine/convert.ts';
import { mapNumbers } from '../engine/map-numbers.ts';
import { constant, constantValue, type Node } from '../engine/node.ts';
import { isDecimal } from '../types.ts';
import { MAX_PRECISION, type Rounding, roundTo, toDecimal } from '../values/decimal.ts';
import { saturateLong } from '../values/integers.ts';
import { argumentError, type Family, numeric, type SqlFunction, scalar } from './definition.ts';

const unary = (compute: (x: number) => number | null) => numeric(['double'], 'double', (x) => compute(x));
const binary = (compute: (x: number, y: number) => number | null) =>
  numeric(['double', 'double'], 'double', compute);

/** Spark's logarithms are null, not NaN or -Infinity, outside their domain. */
const logarithm = (compute: (x: number) => number, floor = 0) =>
  unary((x) => (x <= floor ? null : compute(x)));
const ln = logarithm(Math.log);
const logInBase = binary((base, x) => (base <= 0 || x <= 0 ? null : Math.log(x) / Math.log(base)));

function toWhole(compute: (x: number) => number): SqlFunction {
  const build = ([arg]: readonly Node[], name: string): Node => {
    const node = coerceNumeric(arg, `the argument of ${name}`);
    if (!isDecimal(node.type)) return mapNumbers('long', [node], (x) => saturateLong(compute(x)));
    const { precision, scale } = node.type;
    const type = { precision: scale === 0 ? precision : precision - scale + 1, scale: 0 };
    return mapNumbers(type, [node], (x) => compute(x) + 0);
  };
  return { arity: [1, 1], build };
}

function rounding(mode: Rounding): SqlFunction {
  const build = ([arg, digits = constant('int', 0)]: readonly Node[], name: string): Node => {
    const node = coerceNumeric(arg, `argument 1 of ${name}`);
    const places = coerce(digits, 'int', `argument 2 of ${name}`);
    if (!places.constant) throw argumentError(`argument 2 of ${name} must be a constant`);
    const round = (x: number, scale: number) => roundTo(x, scale, mode);
    if (!isDecimal(node.type)) {
      const settle =
        node.type === 'float' ? Math.fround : node.type === 'int' ? (x: number) => x | 0 : Number;
      return mapNumbers(node.type, [node, places], (x, scale) => settle(round(x, scale)));
    }
    const wanted = Number(constantValue(places));
    const scale = Math.max(0, Math.min(node.type.scale, wanted));
    const whole = Math.max(node.type.precision - node.type.scale + 1, 1 - wanted);
    const type = { precision: Math.min(whole + scale, MAX_PRECISION), scale };
    return mapNumbers(type, [node, places], (x) => toDecimal(round(x, wanted), type));
  };
  return { arity: [1, 2], build };
}

function widthBucket(value: number, from: number, to: number, buckets: number): number | null {
  if (buckets <= 0 || Number.isNaN(value) || from === to || !Number.isFinite(from) || !Number.isFinite(to))
    return null;
  if (from < to ? value < from : value > from) return 0;
  if (from < to ? value >= to : value <= to) return buckets + 1;
  return saturateLong((buckets * (value - from)) / (to - from)) + 1;
}

const ceil = toWhole(Math.ceil);
const power = binary((x, y) => x ** y);
const sign = unary(Math.sign);

export const maths: Family = {
  round: rounding('half-up'),
  bround: rounding('half-even'),
  rint: unary((x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x))),
  floor: toWhole(Math.floor),
  ceil,
  ceiling: ceil,
  sign,
  signum: sign,
  sqrt: unary(Math.sqrt),
  cbrt: unary(Math.cbrt),
  pow: power,
  power,
  hypot: binary(Math.hypot),
  exp: unary(Math.exp),
  expm1: unary(Math.expm1),
  ln,
  log: { arity: [1, 2], build: (args, name) => (args.length === 1 ? ln : logInBase).build(args, name) },
  log10: logarithm(Math.log10),
  log2: logarithm((x) => Math.log(x) / Math.LN2),
  log1p: logarithm(Math.log1p, -1),
  sin: unary(Math.sin),
  cos: unary(Math.cos),
  tan: unary(Math.tan),
  asin: unary(Math.asin),
  acos: unary(Math.acos),
  atan: unary(Math.atan),
  atan2: binary((y, x) => Math.atan2(y + 0, x + 0)),
  sinh: unary(Math.sinh),
  cosh: unary(Math.cosh),
  tanh: unary(Math.tanh),
  degrees: unary((x) => x * (180 / Math.PI)),
  radians: unary((x) => x * (Math.PI / 180)),
  pi: scalar([], 'double', () => Math.PI),
  e: scalar([], 'double', () => Math.E),
  width_bucket: scalar(['double', 'double', 'double', 'long'], 'long', widthBucket),
};
