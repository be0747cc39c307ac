import { quote } from '../../../errors.ts';
import { nearestName } from '../../../suggest.ts';
import { civilDate } from '../../table/calendar.ts';
import { MICROS_PER_DAY, MICROS_PER_SECOND } from '../../table/values.ts';
import {
  dayOfYear,
  MONTHS,
  quarter,
  thursdayOf,
  WEEKDAYS,
  weekday,
  weekOfYear,
} from '../values/calendar-fields.ts';
import { floorMod } from '../values/integers.ts';
import { makeDate, makeTime } from '../values/time-text.ts';
import {
  argumentError,
  type Family,
  literalText,
  numeric,
  type SqlFunction,
  scalar,
  textOf,
} from './definition.ts';

/** A look-up of units by any of their space-separated names, which refuses the rest. */
export function unitFinder<Unit>(units: Record<string, Unit>): (name: string) => Unit {
  const byName = new Map(
    Object.entries(units).flatMap(([names, unit]) => names.split(' ').map((name) => [name, unit] as const)),
  );
  return (name) => {
    const unit = byName.get(name.toLowerCase());
    if (unit !== undefined) return unit;
    const nearest = nearestName(name, [...byName.keys()]);
    const known = Object.keys(units).map((names) => names.split(' ')[0]);
    const hint = nearest ? `The nearest is ${nearest}` : `The units are ${known.join(', ')}`;
    throw argumentError(`${quote(name)} is not a unit here. ${hint}`);
  };
}

const ofDate = (compute: (days: number) => number) => numeric(['date'], 'int', compute);
const ofClock = (seconds: number, period: number) =>
  numeric(['timestamp'], 'int', (micros) =>
    floorMod(Math.floor(micros / (seconds * MICROS_PER_SECOND)), period),
  );

const parts = {
  year: ofDate((days) => civilDate(days).year),
  quarter: ofDate(quarter),
  month: ofDate((days) => civilDate(days).month),
  weekofyear: ofDate(weekOfYear),
  day: ofDate((days) => civilDate(days).day),
  dayofyear: ofDate(dayOfYear),
  dayofweek: ofDate((days) => weekday(days + 1) + 1),
  weekday: ofDate(weekday),
  hour: ofClock(3600, 24),
  minute: ofClock(60, 60),
  second: ofClock(1, 60),
};

const findPart = unitFinder({
  'year y years yr yrs': parts.year,
  yearofweek: ofDate((days) => civilDate(thursdayOf(days)).year),
  'quarter qtr': parts.quarter,
  'month mon mons months': parts.month,
  'week w weeks': parts.weekofyear,
  'day d days': parts.day,
  'dayofweek dow': parts.dayofweek,
  'dayofweek_iso dow_iso': ofDate((days) => weekday(days) + 1),
  doy: parts.dayofyear,
  'hour h hours hr hrs': parts.hour,
  'minute m min mins minutes': parts.minute,
  'second s sec seconds secs': numeric(
    ['timestamp'],
    { precision: 8, scale: 6 },
    (micros) => floorMod(micros, 60 * MICROS_PER_SECOND) / MICROS_PER_SECOND,
  ),
});

const datePart: SqlFunction = {
  arity: [2, 2],
  check: literalText(0, findPart),
  build: ([part, value], name) => findPart(textOf(part)).build([value], name),
};

function makeTimestamp(
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: number,
): number | null {
  const days = makeDate(year, month, day);
  // Spark takes second 60 for the start of the next minute.
  const time = makeTime(hour, minute, second === 60 ? 0 : second);
  if (days === null || time === null) return null;
  return days * MICROS_PER_DAY + time + (second === 60 ? second * MICROS_PER_SECOND : 0);
}

export const dateParts: Family = {
  ...parts,
  dayofmonth: parts.day,
  date_part: datePart,
  datepart: datePart,
  dayname: scalar(['date'], 'string', (days) => WEEKDAYS[weekday(days)].slice(0, 3)),
  monthname: scalar(['date'], 'string', (days) => MONTHS[civilDate(days).month - 1].slice(0, 3)),
  make_timestamp: scalar(
    ['int', 'int', 'int', 'int', 'int', { precision: 16, scale: 6 }],
    'timestamp',
    makeTimestamp,
  ),
  make_date: scalar(['int', 'int', 'int'], 'date', makeDate),
};
