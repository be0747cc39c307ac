import { civilDate, daysInMonth, daysSince1970 } from '../../table/calendar.ts';
import { floorMod } from './integers.ts';
import { validDate } from './time-text.ts';

export const MONTHS =
  'January February March April May June July August September October November December'.split(' ');
export const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');

/** 0 for Monday. */
export const weekday = (days: number): number => floorMod(days + 3, 7);
export const quarter = (days: number): number => Math.ceil(civilDate(days).month / 3);
export const dayOfYear = (days: number): number => days - daysSince1970(civilDate(days).year, 1, 1) + 1;

/** An ISO week belongs to the year of its Thursday. */
export const thursdayOf = (days: number): number => days - weekday(days) + 3;
export const weekOfYear = (days: number): number => Math.ceil(dayOfYear(thursdayOf(days)) / 7);

export function lastDayOfMonth(days: number): number {
  const { year, month, day } = civilDate(days);
  return days - day + daysInMonth(year, month);
}

/** Months since the year 0. */
export function monthNumber(days: number): number {
  const { year, month } = civilDate(days);
  return year * 12 + month - 1;
}

/** A day that the new month lacks becomes its last. */
export function addMonths(days: number, months: number): number | null {
  const target = monthNumber(days) + months;
  const year = Math.floor(target / 12);
  const month = floorMod(target, 12) + 1;
  return validDate(daysSince1970(year, month, Math.min(civilDate(days).day, daysInMonth(year, month))));
}
