import { UserError } from '../../errors.ts';
import type { ScalarType } from '../table/column.ts';
import type { CastType, DecimalType, SqlType } from './expression.ts';
import { MAX_PRECISION } from './values/decimal.ts';

const WIDENING: readonly SqlType[] = ['int', 'long', 'float', 'double'];

export const isDecimal = (type: CastType): type is DecimalType => typeof type === 'object';
export const isIntegral = (type: CastType): boolean => type === 'int' || type === 'long';
export const isFloating = (type: CastType): boolean => type === 'float' || type === 'double';
export const isNumeric = (type: CastType): boolean => isDecimal(type) || isIntegral(type) || isFloating(type);
export const isTime = (type: CastType): boolean => type === 'date' || type === 'timestamp';

export function typeName(type: CastType): string {
  if (isDecimal(type)) return `decimal(${type.precision},${type.scale})`;
  return type === 'long' ? 'bigint' : type;
}

export const sameType = (a: CastType, b: CastType): boolean => typeName(a) === typeName(b);

export const columnType = (type: SqlType): ScalarType =>
  isDecimal(type) || type === 'null' ? 'double' : type;

export function typeError(problem: string): UserError {
  return new UserError('sql-type', `SQL error: ${problem}.`);
}

/** The decimal that holds every value of an exact type. */
export function asDecimal(type: SqlType): DecimalType {
  return isDecimal(type) ? type : { precision: type === 'int' ? 10 : 20, scale: 0 };
}

/** The type that holds the values of both, if there is one short of text. */
export function widerType(a: SqlType, b: SqlType): SqlType | undefined {
  if (a === 'null' || sameType(a, b)) return b;
  if (b === 'null') return a;
  if (isTime(a) && isTime(b)) return 'timestamp';
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  if (!isDecimal(a) && !isDecimal(b)) return WIDENING[Math.max(WIDENING.indexOf(a), WIDENING.indexOf(b))];
  if (isFloating(a) || isFloating(b)) return 'double';
  const [x, y] = [asDecimal(a), asDecimal(b)];
  const whole = Math.max(x.precision - x.scale, y.precision - y.scale);
  const scale = Math.min(Math.max(x.scale, y.scale), MAX_PRECISION - whole);
  return { precision: whole + scale, scale };
}

/** The type of a CASE's results or an IN's list: text, if any is text and none is a boolean. */
export function commonType(types: readonly SqlType[], what: string): SqlType {
  if (types.includes('string') && !types.includes('boolean')) return 'string';
  return widestType(types, what);
}

export function widestType(types: readonly SqlType[], what: string): SqlType {
  return types.reduce((a, b) => {
    const wider = widerType(a, b);
    if (!wider)
      throw typeError(`${what} can't mix ${typeName(a)} and ${typeName(b)}. CAST one to the other's type`);
    return wider;
  }, 'null');
}
