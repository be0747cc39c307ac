import { civilDate } from '../../table/calendar.ts';
import { MICROS_PER_DAY, MICROS_PER_SECOND } from '../../table/values.ts';
import { dayOfYear, MONTHS, quarter, WEEKDAYS, weekday } from './calendar-fields.ts';
import { parsePattern } from './date-pattern.ts';
import { floorMod } from './integers.ts';
import { dayOf, pad, timeOfDay, yearText } from './time-text.ts';

export interface TimeFormat {
  /** Instants within one step of this many microseconds give the same text. */
  step: number;
  /** After this many steps the text repeats, if the pattern holds no date but the day of the week. */
  period?: number;
  format(micros: number): string;
}

const MINUTE = 60 * MICROS_PER_SECOND;
const STEPS = new Map([
  ...Array.from('aHhKk', (letter) => [letter, 60 * MINUTE] as const),
  ['m', MINUTE],
  ['s', MICROS_PER_SECOND],
  ['S', 1],
]);

export function compileTimeFormat(pattern: string): TimeFormat {
  const parts = parsePattern(pattern);
  const letters = parts.flatMap((part) => (typeof part === 'string' ? [] : part.letter));
  const step = letters.reduce(
    (finest, letter) => Math.min(finest, STEPS.get(letter) ?? finest),
    MICROS_PER_DAY,
  );
  const repeats = letters.every((letter) => letter === 'E' || STEPS.has(letter));
  return {
    step,
    period: repeats ? ((letters.includes('E') ? 7 : 1) * MICROS_PER_DAY) / step : undefined,
    format: (micros) =>
      parts
        .map((part) => (typeof part === 'string' ? part : formatField(part.letter, part.count, micros)))
        .join(''),
  };
}

const nameOf = (name: string, count: number): string => (count === 4 ? name : name.slice(0, 3));

function formatField(letter: string, count: number, micros: number): string {
  const days = dayOf(micros);
  switch (letter) {
    case 'y': {
      const { year } = civilDate(days);
      return count === 2 ? pad(floorMod(year, 100), 2) : yearText(year, count);
    }
    case 'M':
    case 'L':
      return count > 2 ? nameOf(MONTHS[civilDate(days).month - 1], count) : pad(civilDate(days).month, count);
    case 'd':
      return pad(civilDate(days).day, count);
    case 'D':
      return pad(dayOfYear(days), count);
    case 'Q':
      if (count === 4) return `${['1st', '2nd', '3rd', '4th'][quarter(days) - 1]} quarter`;
      return count === 3 ? `Q${quarter(days)}` : pad(quarter(days), count);
    case 'E':
      return nameOf(WEEKDAYS[weekday(days)], count);
    case 'X':
      return 'Z';
    case 'Z':
      return '+0000';
    default:
      return formatClock(letter, count, micros);
  }
}

function formatClock(letter: string, count: number, micros: number): string {
  const { hour, minute, second, micro } = timeOfDay(micros);
  if (letter === 'a') return hour < 12 ? 'AM' : 'PM';
  if (letter === 'S') return `${pad(micro, 6)}000`.slice(0, count);
  const fields: Record<string, number> = {
    H: hour,
    k: hour || 24,
    K: hour % 12,
    h: hour % 12 || 12,
    m: minute,
    s: second,
  };
  return pad(fields[letter], count);
}
