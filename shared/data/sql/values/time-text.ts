import { civilDate, daysInMonth, daysSince1970 } from '../../table/calendar.ts';
import { MICROS_PER_DAY, MICROS_PER_SECOND } from '../../table/values.ts';
import { trimControls } from './number-text.ts';
import { findZone, localToUtc } from './zones.ts';

export const pad = (value: number, width: number): string => String(value).padStart(width, '0');

export const dayOf = (micros: number): number => Math.floor(micros / MICROS_PER_DAY);

/** Null past the years that a JavaScript Date holds, so that every result can be shown. */
const MAX_DAYS = 100_000_000;
export const validDate = (days: number): number | null => (Math.abs(days) < MAX_DAYS ? days : null);
export const validTimestamp = (micros: number): number | null =>
  Math.abs(micros) < MAX_DAYS * MICROS_PER_DAY ? micros + 0 : null;

export function yearText(year: number, width: number): string {
  if (year < 0) return `-${pad(-year, width)}`;
  return width >= 4 && String(year).length > width ? `+${year}` : pad(year, width);
}

export function dateText(days: number): string {
  const { year, month, day } = civilDate(days);
  return `${yearText(year, 4)}-${pad(month, 2)}-${pad(day, 2)}`;
}

export function timeOfDay(micros: number): { hour: number; minute: number; second: number; micro: number } {
  const sinceMidnight = ((micros % MICROS_PER_DAY) + MICROS_PER_DAY) % MICROS_PER_DAY;
  const seconds = Math.floor(sinceMidnight / MICROS_PER_SECOND);
  return {
    hour: Math.floor(seconds / 3600),
    minute: Math.floor(seconds / 60) % 60,
    second: seconds % 60,
    micro: sinceMidnight % MICROS_PER_SECOND,
  };
}

export function timestampText(micros: number): string {
  const { hour, minute, second, micro } = timeOfDay(micros);
  const fraction = micro === 0 ? '' : `.${pad(micro, 6).replace(/0+$/, '')}`;
  return `${dateText(dayOf(micros))} ${pad(hour, 2)}:${pad(minute, 2)}:${pad(second, 2)}${fraction}`;
}

/** Null if there is no such day. */
export function makeDate(year: number, month: number, day: number): number | null {
  const exists = month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  return exists ? validDate(daysSince1970(year, month, day)) : null;
}

/** Microseconds since midnight, or null if the clock shows no such time. */
export function makeTime(hour: number, minute: number, second: number): number | null {
  const exists = Math.min(hour, minute, second) >= 0 && hour < 24 && minute < 60 && second < 60;
  return exists ? Math.round((hour * 3600 + minute * 60 + second) * MICROS_PER_SECOND) : null;
}

export const fractionMicros = (digits: string): number => Number(digits.slice(0, 6).padEnd(6, '0'));

const DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.*))?)?)?$/s;
const TIME = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?(\D.*)?)?)?$/s;

/** CAST's reading of text: `2016`, `2016-1`, `2016-01-31`, and anything after a space or T. */
export function parseDate(text: string): number | null {
  const match = DATE.exec(trimControls(text));
  return match && makeDate(Number(match[1]), Number(match[2] ?? 1), Number(match[3] ?? 1));
}

const TIME_ALONE = /^T?(?=\d\d?:)/;

/** Spark puts a time without a date on today; here it is on 1970-01-01, so that the clock changes no result. */
export function parseTimestamp(given: string): number | null {
  const text = trimControls(given).replace(TIME_ALONE, '1970-01-01 ');
  const days = parseDate(text);
  const time = TIME.exec(DATE.exec(text)?.[4] ?? '0');
  if (days === null || !time) return null;
  const [, hour, minute = '0', second = '0', fraction = '', zoneName = 'Z'] = time;
  const clock = makeTime(Number(hour), Number(minute), Number(second));
  const zone = findZone(zoneName.trim());
  if (clock === null || !zone) return null;
  return localToUtc(days * MICROS_PER_DAY + clock + fractionMicros(fraction), zone);
}
