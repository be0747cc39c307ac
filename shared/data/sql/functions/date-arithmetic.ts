import { quote } from '../../../errors.ts';
import { civilDate } from '../../table/calendar.ts';
import { MICROS_PER_DAY, MICROS_PER_SECOND } from '../../table/values.ts';
import { coerce, convert } from '../engine/convert.ts';
import { mapNumbers } from '../engine/map-numbers.ts';
import { constant, constantValue, type Node } from '../engine/node.ts';
import type { Interval } from '../expression.ts';
import { isNumeric, typeError } from '../types.ts';
import {
  addMonths,
  dayOfYear,
  lastDayOfMonth,
  monthNumber,
  WEEKDAYS,
  weekday,
} from '../values/calendar-fields.ts';
import { floorMod } from '../values/integers.ts';
import { dayOf, validDate, validTimestamp } from '../values/time-text.ts';
import { findZone, localToUtc, type Zone } from '../values/zones.ts';
import { unitFinder } from './date-parts.ts';
import { argumentError, type Family, literalText, numeric, type SqlFunction, textOf } from './definition.ts';

const MINUTE = 60 * MICROS_PER_SECOND;
const HOUR = 60 * MINUTE;
const sinceMidnight = (micros: number): number => floorMod(micros, MICROS_PER_DAY);

type Span = { months: number } | { micros: number };

function shift(micros: number, span: Span, count: number): number | null {
  if ('micros' in span) return validTimestamp(micros + count * span.micros);
  const days = addMonths(dayOf(micros), count * span.months);
  return days === null ? null : days * MICROS_PER_DAY + sinceMidnight(micros);
}

/** A date stays a date under months and days; text is read as a timestamp and written back. */
export function addInterval(node: Node, unit: Interval['unit'], count: number): Node {
  const span = unit === 'month' ? { months: 1 } : { micros: unit === 'day' ? MICROS_PER_DAY : 1 };
  const start = coerce(node, 'timestamp', 'what an INTERVAL is added to');
  const shifted = mapNumbers('timestamp', [start], (micros) => shift(micros, span, count));
  const keepsType =
    node.type === 'date' ? unit !== 'microsecond' : node.type === 'string' && unit !== 'month';
  return keepsType ? convert(shifted, node.type) : shifted;
}

/** Whole spans from one instant to another, rounded towards zero. */
function spansBetween(from: number, to: number, span: Span): number {
  if ('micros' in span) return Math.trunc((to - from) / span.micros) + 0;
  const intoMonth = (micros: number) => civilDate(dayOf(micros)).day * MICROS_PER_DAY + sinceMidnight(micros);
  const months = monthNumber(dayOf(to)) - monthNumber(dayOf(from));
  const isShort = Math.sign(intoMonth(to) - intoMonth(from)) === -Math.sign(months);
  return Math.trunc((isShort ? months - Math.sign(months) : months) / span.months) + 0;
}

function monthsBetween(end: number, start: number): number {
  const [a, b] = [dayOf(end), dayOf(start)];
  const months = monthNumber(a) - monthNumber(b);
  const days = civilDate(a).day - civilDate(b).day;
  if (days === 0 || (a === lastDayOfMonth(a) && b === lastDayOfMonth(b))) return months;
  const secondOfDay = (micros: number) => Math.floor(sinceMidnight(micros) / MICROS_PER_SECOND);
  return months + (days * 86_400 + secondOfDay(end) - secondOfDay(start)) / (31 * 86_400);
}

const findSpan = unitFinder<Span>({
  year: { months: 12 },
  quarter: { months: 3 },
  month: { months: 1 },
  week: { micros: 7 * MICROS_PER_DAY },
  day: { micros: MICROS_PER_DAY },
  hour: { micros: HOUR },
  minute: { micros: MINUTE },
  second: { micros: MICROS_PER_SECOND },
  millisecond: { micros: 1000 },
  microsecond: { micros: 1 },
});

type Truncate = (value: number) => number | null;

const monthStart = (days: number): number => days - civilDate(days).day + 1;
const PERIOD_STARTS: Record<string, Truncate> = {
  'year yyyy yy': (days) => days - dayOfYear(days) + 1,
  quarter: (days) => addMonths(monthStart(days), -floorMod(monthNumber(days), 3)),
  'month mm mon': monthStart,
  week: (days) => days - weekday(days),
};

const floorTo =
  (step: number): Truncate =>
  (micros) =>
    micros - floorMod(micros, step);
const findTimeStart = unitFinder<Truncate>({
  ...Object.fromEntries(
    Object.entries(PERIOD_STARTS).map(([names, start]) => [
      names,
      (micros: number) => validTimestamp((start(dayOf(micros)) ?? Number.NaN) * MICROS_PER_DAY),
    ]),
  ),
  'day dd': floorTo(MICROS_PER_DAY),
  hour: floorTo(HOUR),
  minute: floorTo(MINUTE),
  second: floorTo(MICROS_PER_SECOND),
  millisecond: floorTo(1000),
  microsecond: floorTo(1),
});

const findWeekday = unitFinder(
  Object.fromEntries(
    WEEKDAYS.map((name, day) => [`${name} ${name.slice(0, 3)} ${name.slice(0, 2)}`.toLowerCase(), day]),
  ),
);

function zoneNamed(name: string): Zone {
  const zone = findZone(name);
  if (!zone)
    throw argumentError(`${quote(name)} is not a time zone. Write one like 'America/New_York' or '+01:00'`);
  return zone;
}

/** A function that has a unit or a zone as a literal argument; `define` leaves that argument out. */
function withSetting<Setting>(
  count: number,
  index: number,
  find: (name: string) => Setting,
  define: (setting: Setting) => SqlFunction,
): SqlFunction {
  return {
    arity: [count, count],
    check: literalText(index, find),
    build: (args, name) => define(find(textOf(args[index]))).build(args.toSpliced(index, 1), name),
  };
}

function addingDays(sign: 1 | -1): SqlFunction {
  const { arity, build } = numeric(['date', 'int'], 'date', (date, days) => validDate(date + sign * days));
  return {
    arity,
    build(args, name) {
      const { type } = args[1];
      if (isNumeric(type) && type !== 'int') throw typeError(`the days of ${name} must be an int. CAST them`);
      return build(args, name);
    },
  };
}

const dateAdd = addingDays(1);
const dateDiff = numeric(['date', 'date'], 'int', (end, start) => end - start);

export const dateArithmetic: Family = {
  date_add: dateAdd,
  dateadd: dateAdd,
  date_sub: addingDays(-1),
  datediff: dateDiff,
  date_diff: dateDiff,
  add_months: numeric(['date', 'int'], 'date', addMonths),
  last_day: numeric(['date'], 'date', lastDayOfMonth),
  months_between: {
    arity: [2, 3],
    build([end, start, rounds = constant('boolean', 1)], name) {
      if (rounds.type !== 'boolean' || !rounds.constant)
        throw argumentError(`argument 3 of ${name} must be true or false`);
      const compute = constantValue(rounds)
        ? (a: number, b: number) => Math.round(monthsBetween(a, b) * 1e8) / 1e8 + 0
        : monthsBetween;
      return numeric(['timestamp', 'timestamp'], 'double', compute).build([end, start], name);
    },
  },
  next_day: withSetting(2, 1, findWeekday, (day) =>
    numeric(['date'], 'date', (days) => days + 1 + floorMod(day - weekday(days + 1), 7)),
  ),
  trunc: withSetting(2, 1, unitFinder(PERIOD_STARTS), (start) => numeric(['date'], 'date', start)),
  date_trunc: withSetting(2, 0, findTimeStart, (start) => numeric(['timestamp'], 'timestamp', start)),
  timestampadd: withSetting(3, 0, findSpan, (span) =>
    numeric(['long', 'timestamp'], 'timestamp', (count, micros) => shift(micros, span, count)),
  ),
  timestampdiff: withSetting(3, 0, findSpan, (span) =>
    numeric(['timestamp', 'timestamp'], 'long', (from, to) => spansBetween(from, to, span)),
  ),
  from_utc_timestamp: withSetting(2, 1, zoneNamed, (zone) =>
    numeric(['timestamp'], 'timestamp', (micros) => micros + zone(micros)),
  ),
  to_utc_timestamp: withSetting(2, 1, zoneNamed, (zone) =>
    numeric(['timestamp'], 'timestamp', (micros) => localToUtc(micros, zone)),
  ),
};
