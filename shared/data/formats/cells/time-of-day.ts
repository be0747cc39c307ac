import { MICROS_PER_SECOND } from '../../table/values.ts';
import type { Cursor } from './cursor.ts';
import { POWERS_OF_TEN } from './decimal.ts';

const MAX_OFFSET_HOURS = 18;

/** Reads all that follows a date. Gives microseconds from that date's midnight in UTC, or NaN. */
export function timeOfDay(cursor: Cursor): number {
  const marked = cursor.oneOf('T,:') !== '';
  if (!cursor.skipSpaces() && !marked) return Number.NaN;
  const hour = cursor.number();
  if (cursor.digits < 1 || cursor.digits > 2 || !cursor.oneOf(':')) return Number.NaN;
  const minute = sixtieths(cursor);
  let second = 0;
  let micros = 0;
  if (cursor.oneOf(':')) {
    second = sixtieths(cursor);
    if (cursor.oneOf('.,')) micros = fraction(cursor);
  }
  cursor.skipSpaces();
  const minutes = hourOf24(cursor, hour) * 60 + minute - offsetMinutes(cursor);
  return cursor.done ? (minutes * 60 + second) * MICROS_PER_SECOND + micros : Number.NaN;
}

function sixtieths(cursor: Cursor): number {
  const value = cursor.number();
  return cursor.digits === 2 && value < 60 ? value : Number.NaN;
}

/** Digits past the microsecond are dropped, as in Spark. */
function fraction(cursor: Cursor): number {
  const value = cursor.number();
  return cursor.digits === 0
    ? Number.NaN
    : Math.floor((value * MICROS_PER_SECOND) / POWERS_OF_TEN[cursor.digits]);
}

function hourOf24(cursor: Cursor, hour: number): number {
  const half = cursor.oneOf('APap');
  if (half === '') return hour < 24 ? hour : Number.NaN;
  if (!cursor.oneOf('Mm') && !cursor.word('.m.')) return Number.NaN;
  const morning = half === 'A' || half === 'a';
  cursor.skipSpaces();
  return hour <= 12 ? (hour % 12) + (morning ? 0 : 12) : Number.NaN;
}

function offsetMinutes(cursor: Cursor): number {
  if (cursor.done || cursor.word('z')) return 0;
  if (!cursor.word('utc')) cursor.word('gmt');
  const sign = cursor.oneOf('+-');
  if (sign === '') return 0;
  const number = cursor.number();
  const { digits } = cursor;
  if (digits !== 1 && digits !== 2 && digits !== 4) return Number.NaN;
  const hours = digits === 4 ? Math.floor(number / 100) : number;
  const minutes = digits === 4 ? number % 100 : cursor.oneOf(':') ? sixtieths(cursor) : 0;
  if (hours > MAX_OFFSET_HOURS || minutes >= 60) return Number.NaN;
  return (sign === '-' ? -1 : 1) * (hours * 60 + minutes);
}
