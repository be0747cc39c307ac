import { daysInMonth, daysSince1970 } from '../../table/calendar.ts';
import { MICROS_PER_DAY } from '../../table/values.ts';
import { isLetter } from './ascii.ts';
import { Cursor } from './cursor.ts';
import type { DateOrder } from './field.ts';
import { inEachCase } from './spellings.ts';
import { timeOfDay } from './time-of-day.ts';
import {
  DATE,
  DAY_FIRST,
  DAY_OR_MONTH_FIRST,
  MAYBE_YEAR_FIRST,
  MONTH_FIRST,
  TIME,
  YEAR_FIRST,
  YEAR_LAST,
} from './traits.ts';

const SHORTEST_DATE = '1/1/20'.length;
/** Two-digit years run from 1950 to 2049. */
const CENTURY_PIVOT = 50;
const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const MONTH_STEMS = inEachCase(...MONTHS.map((month) => month.slice(0, 3)));

/**
 * The cell last scanned: its day as written, and its instant. Both are NaN if it is no date in the given
 * order. `first` and `last` are the outer numbers of a date like 16/01/06.
 */
export const scannedDate = { day: Number.NaN, micros: Number.NaN, first: 0, last: 0 };

const cursor = new Cursor();

/** The traits of a trimmed cell as a date in any order, or 0. */
export function scanDate(bytes: Uint8Array, start: number, end: number, order?: DateOrder): number {
  if (end - start < SHORTEST_DATE) return 0;
  if (isLetter(bytes[start]) && !MONTH_STEMS.has(bytes, start, start + 3)) return 0;
  cursor.open(bytes, start, end);
  const traits = scanDay(order);
  if (traits === 0) return 0;
  const timed = !cursor.done;
  const time = timed ? timeOfDay(cursor) : 0;
  if (Number.isNaN(time)) return 0;
  scannedDate.micros = scannedDate.day * MICROS_PER_DAY + time;
  return timed ? traits | TIME : traits;
}

function scanDay(order: DateOrder | undefined): number {
  const first = cursor.number();
  const firstDigits = cursor.digits;
  if (firstDigits === 0) return scanNamedMonthFirst();
  if (firstDigits > 2 && firstDigits !== 4) return 0;
  const separator = cursor.oneOf('-/. ');
  const namedMonth = monthName();
  if (namedMonth === 0 && (separator === '' || separator === ' ')) return 0;
  const middle = namedMonth || cursor.number();
  const middleDigits = namedMonth ? 2 : cursor.digits;
  if (namedMonth) cursor.skipAny('-/., ');
  else if (middleDigits > 2 || cursor.oneOf(separator) === '') return 0;
  const last = cursor.number();
  const lastDigits = cursor.digits;

  if (firstDigits === 4) return lastDigits <= 2 ? found(dayOf(first, middle, last)) : 0;
  const year = fullYear(last, lastDigits);
  const shortYear = lastDigits === 2;
  const padded = firstDigits === 2 && middleDigits === 2;
  // 1.2.10 is a version.
  if (separator === '.' && shortYear && !padded) return 0;
  const dmy = dayOf(year, middle, first);
  const ymd = shortYear && firstDigits === 2 ? dayOf(fullYear(first, 2), middle, last) : Number.NaN;
  if (namedMonth) return found(order === 'ymd' && shortYear ? ymd : dmy);
  scannedDate.first = first;
  scannedDate.last = last;
  return choose(dmy, dayOf(year, first, middle), ymd, order);
}

/** Each of the three is the day that the cell is in that order, or NaN. */
function choose(dmy: number, mdy: number, ymd: number, order: DateOrder | undefined): number {
  let traits = DATE | (Number.isNaN(ymd) ? YEAR_LAST : MAYBE_YEAR_FIRST);
  let only = dmy;
  if (Number.isNaN(dmy) && Number.isNaN(mdy)) {
    if (Number.isNaN(ymd)) return 0;
    traits |= YEAR_FIRST;
  } else if (Number.isNaN(mdy)) traits |= DAY_FIRST;
  else if (Number.isNaN(dmy)) {
    traits |= MONTH_FIRST;
    only = mdy;
  } else if (dmy !== mdy) {
    traits |= DAY_OR_MONTH_FIRST;
    only = Number.NaN;
  }
  scannedDate.day = order === 'dmy' ? dmy : order === 'mdy' ? mdy : order === 'ymd' ? ymd : only;
  return traits;
}

function scanNamedMonthFirst(): number {
  const month = monthName();
  if (month === 0) return 0;
  cursor.skipAny('-/. ');
  const day = cursor.number();
  cursor.skipAny('-/, ');
  const year = cursor.number();
  return found(dayOf(fullYear(year, cursor.digits), month, day));
}

/** 1 to 12 for an English name cut to three letters or more, else 0. */
function monthName(): number {
  const letters = cursor.lettersAhead();
  if (letters < 3) return 0;
  for (let month = 0; month < MONTHS.length; month++) {
    if (cursor.word(MONTHS[month], letters)) return month + 1;
  }
  return 0;
}

function found(day: number): number {
  scannedDate.day = day;
  return Number.isNaN(day) ? 0 : DATE;
}

/** 0 if it is no year. */
function fullYear(year: number, digits: number): number {
  if (digits === 2) return year + (year < CENTURY_PIVOT ? 2000 : 1900);
  return digits === 4 ? year : 0;
}

export function dayOf(year: number, month: number, day: number): number {
  const real = year >= 1 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  return real ? daysSince1970(year, month, day) : Number.NaN;
}
