// Spark's CAST, with ANSI mode off, for one value that isn't null.
import { MICROS_PER_DAY, MICROS_PER_SECOND } from '../../table/values.ts';
import type { CastType, Cell, SqlType } from '../expression.ts';
import { isDecimal, isFloating, isIntegral, isNumeric, sameType } from '../types.ts';
import { toDecimal } from './decimal.ts';
import { exactLong, LONG_LIMIT, saturateInt, saturateLong, wrapLong } from './integers.ts';
import {
  decimalText,
  doubleText,
  parseBoolean,
  parseDecimal,
  parseDouble,
  parseInteger,
  shortestFloat,
} from './number-text.ts';
import { dateText, dayOf, parseDate, parseTimestamp, timestampText, validTimestamp } from './time-text.ts';

type NumberCast = (value: number) => number | null;

export const BITS = { tinyint: 8, smallint: 16, int: 32, long: 64 } as const;

/** Whether the cast changes nothing but the type. */
export function keepsValue(from: SqlType, to: CastType): boolean {
  if (to === 'double') return isNumeric(from) || from === 'boolean';
  return sameType(from, to) || (isIntegral(to) && (from === 'boolean' || from === 'int'));
}

/** Undefined if Spark has no such cast. */
export function castCell(from: SqlType, to: CastType): ((value: number | string) => Cell) | undefined {
  if (keepsValue(from, to)) return (value) => value;
  if (from === 'string') return (value) => readText(String(value), to);
  if (to === 'string') return (value) => writeText(Number(value), from);
  const cast = castNumber(from, to);
  return cast && ((value) => cast(Number(value)));
}

function readText(text: string, to: CastType): number | null {
  if (isDecimal(to)) return toDecimal(parseDecimal(text) ?? Number.NaN, to);
  switch (to) {
    case 'boolean':
      return parseBoolean(text);
    case 'date':
      return parseDate(text);
    case 'timestamp':
      return parseTimestamp(text);
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'long':
      return parseInteger(text, BITS[to]);
    default: {
      const value = parseDouble(text);
      return value !== null && to === 'float' ? Math.fround(value) : value;
    }
  }
}

function writeText(value: number, from: SqlType): string {
  if (isDecimal(from)) return decimalText(value, from.scale);
  if (isFloating(from)) return doubleText(from === 'float' ? shortestFloat(value) : value);
  if (from === 'boolean') return String(value !== 0);
  if (from === 'date') return dateText(value);
  if (from === 'timestamp') return timestampText(value);
  return String(Number.isInteger(value) && !Number.isSafeInteger(value) ? exactLong(value) : value);
}

/** The casts that involve no text. */
export function castNumber(from: SqlType, to: CastType): NumberCast | undefined {
  if (from === 'string' || to === 'string' || to === 'null') return undefined;
  if (to === 'date') return from === 'timestamp' ? dayOf : undefined;
  if (from === 'date') return to === 'timestamp' ? (days) => days * MICROS_PER_DAY : () => null;
  if (to === 'boolean') return (value) => Number(value !== 0);
  if (to === 'timestamp') {
    if (from === 'boolean') return (value) => value;
    const whole = isDecimal(from) && from.scale <= 6 ? Math.round : Math.trunc;
    return (seconds) => validTimestamp(whole(seconds * MICROS_PER_SECOND));
  }
  const unit = from === 'timestamp' ? MICROS_PER_SECOND : 1;
  if (isDecimal(to)) return (value) => toDecimal(value / unit, to);
  if (to === 'double') return (value) => value / unit;
  if (to === 'float') return (value) => Math.fround(value / unit);
  if (from === 'timestamp') {
    const limit = 2 ** (BITS[to] - 1);
    return (micros) => {
      const seconds = Math.floor(micros / unit);
      return seconds >= -limit && seconds < limit ? seconds : null;
    };
  }
  if (to === 'long') return isDecimal(from) ? (value) => wrapLong(BigInt(Math.trunc(value))) : saturateLong;
  const shift = 32 - BITS[to];
  if (isFloating(from)) return (value) => (saturateInt(value) << shift) >> shift;
  return (value) => (value === LONG_LIMIT ? -1 : (value << shift) >> shift);
}
