import type { CastType, SqlType } from '../expression.ts';
import { isNumeric, isTime, sameType, typeError, typeName } from '../types.ts';
import { BITS, castCell, castNumber, keepsValue } from '../values/cast-cell.ts';
import { mapCells } from './map-cells.ts';
import { mapNumbers } from './map-numbers.ts';
import { constant, type Node } from './node.ts';

/** A column that is compared many times over is converted once. */
const conversions = new WeakMap<Node, Map<string, Node>>();

/** Spark's CAST. */
export function convert(node: Node, to: CastType): Node {
  if (sameType(node.type, to)) return node;
  const known = conversions.get(node) ?? new Map<string, Node>();
  const converted = known.get(typeName(to)) ?? castNode(node, to);
  conversions.set(node, known.set(typeName(to), converted));
  return converted;
}

function castNode(node: Node, to: CastType): Node {
  const from = node.type;
  const type = to === 'tinyint' || to === 'smallint' ? 'int' : to;
  if (from === 'null') return constant(type, null);
  if (keepsValue(from, to)) return { ...node, type, isLiteral: false };
  const cast = castCell(from, to);
  if (!cast) throw typeError(`${typeName(from)} can't be cast to ${typeName(to)}`);
  const numeric = castNumber(from, to);
  return numeric
    ? mapNumbers(type, [node], numeric)
    : mapCells(type, [node], ([cell]) => (cell === null ? null : cast(cell)));
}

/** Spark's TRY_CAST, which gives null where CAST would wrap around or drop the fraction of a text. */
export function tryConvert(node: Node, to: CastType): Node {
  if (to !== 'tinyint' && to !== 'smallint' && to !== 'int' && to !== 'long') return convert(node, to);
  if (node.type === 'string') {
    return convert(
      mapCells('string', [node], ([text]) => (String(text).includes('.') ? null : text)),
      to,
    );
  }
  if (!isNumeric(node.type)) return convert(node, to);
  const limit = 2 ** (BITS[to] - 1);
  const fits = (whole: number) => whole >= -limit && (whole < limit || (to === 'long' && whole === limit));
  return convert(
    mapNumbers(node.type, [node], (value) => (fits(Math.trunc(value)) ? value : null)),
    to,
  );
}

/** The cast that Spark adds unasked, to give a function the type it takes. */
export function coerce(node: Node, to: SqlType, what: string): Node {
  const from = node.type;
  const isImplicit =
    from === 'null' ||
    to === 'string' ||
    sameType(from, to) ||
    (isNumeric(to) && (isNumeric(from) || from === 'string')) ||
    (isTime(to) && (isTime(from) || from === 'string'));
  if (isImplicit) return convert(node, to);
  throw typeError(
    `${what} must be ${isNumeric(to) ? 'a number' : `a ${typeName(to)}`}, not ${typeName(from)}`,
  );
}

/** A number as it is, and text as a double. */
export function coerceNumeric(node: Node, what: string): Node {
  return isNumeric(node.type) ? node : coerce(node, 'double', what);
}
