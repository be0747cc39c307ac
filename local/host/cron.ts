import { quote } from '../../shared/errors.ts';
import { unsupported } from './load-app.ts';

/** Second, minute, hour, day, month and day of the week. */
const RANGES = [
  [0, 59],
  [0, 59],
  [0, 23],
  [1, 31],
  [1, 12],
  [0, 6],
];
const TERM = /^(?:\*|(\d+)(?:-(\d+))?)(?:\/([1-9]\d*))?$/;
const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
/** By then the calendar repeats. */
const HORIZON = 28 * 366 * DAY;

/** Gives the first occurrence after a time, or Infinity. Times are milliseconds since 1970. */
export type Schedule = (after: number) => number;

/** NCRONTAB, in UTC, with numbers only. Unlike cron, it asks that both the day and the day of the week fit. */
export function parseSchedule(text: string): Schedule {
  const fields = text.trim().split(/\s+/);
  if (fields.length === 5) fields.unshift('0');
  const refuse = () => unsupported(`the schedule ${quote(text)}, which is not five or six fields of numbers`);
  if (fields.length !== RANGES.length) throw refuse();

  const [second, minute, hour, day, month, weekday] = RANGES.map(([min, max], index) => {
    const values = new Set<number>();
    for (const term of fields[index].split(',')) {
      const [whole, first, last, step] = TERM.exec(term) ?? [];
      const from = Number(first ?? min);
      const to = Number(last ?? (first && !step ? first : max));
      if (!whole || from < min || from > to || to > max) throw refuse();
      for (let value = from; value <= to; value += Number(step ?? 1)) values.add(value);
    }
    return values;
  });

  /** The largest unit in which a time does not fit. */
  function misfit(date: Date): number | undefined {
    if (!month.has(date.getUTCMonth() + 1) || !day.has(date.getUTCDate()) || !weekday.has(date.getUTCDay()))
      return DAY;
    if (!hour.has(date.getUTCHours())) return HOUR;
    if (!minute.has(date.getUTCMinutes())) return MINUTE;
    return second.has(date.getUTCSeconds()) ? undefined : SECOND;
  }

  return (after) => {
    let time = after;
    for (let unit: number | undefined = SECOND; unit; unit = misfit(new Date(time))) {
      time = (Math.floor(time / unit) + 1) * unit;
      if (time > after + HORIZON) return Number.POSITIVE_INFINITY;
    }
    return time;
  };
}
