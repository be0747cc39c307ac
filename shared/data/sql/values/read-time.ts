import { civilDate } from '../../table/calendar.ts';
import { MICROS_PER_DAY } from '../../table/values.ts';
import { MONTHS } from './calendar-fields.ts';
import { type PatternPart, parsePattern, patternError } from './date-pattern.ts';
import { fractionMicros, makeDate, makeTime } from './time-text.ts';
import { findZone } from './zones.ts';

type Fields = Partial<Record<string, number>>;

interface Reader {
  /** Sticky, and tried once: fields never backtrack into each other. */
  shape: RegExp;
  store?(text: string, fields: Fields): void;
}

/** Reads the whole of a text by a date pattern, strictly, into microseconds; null if it doesn't fit. */
export function compileTimeReader(pattern: string): (text: string) => number | null {
  const parts = parsePattern(pattern);
  const readers = parts.map((part, i): Reader => {
    if (typeof part === 'string') return { shape: sticky(part.replace(/[^\w\s]/g, '\\$&')) };
    if ('EQ'.includes(part.letter))
      throw patternError(pattern, `${part.letter} can be written but not read.`);
    return fieldReader(part.letter, part.count, digitsAfter(parts, i));
  });
  return (text) => {
    const fields: Fields = {};
    let at = 0;
    for (const { shape, store } of readers) {
      shape.lastIndex = at;
      const match = shape.exec(text);
      if (!match) return null;
      store?.(match[0], fields);
      at = shape.lastIndex;
    }
    return at === text.length ? resolve(fields) : null;
  };
}

const sticky = (source: string): RegExp => new RegExp(source, 'iy');

/** The digits that a field of variable width must leave to the fields that touch it, as in yyyyMMdd. */
function digitsAfter(parts: readonly PatternPart[], index: number): number {
  let digits = 0;
  for (const part of parts.slice(index + 1, index + 8)) {
    if (typeof part === 'string' || part.count !== 2 || !'yMdHhKkms'.includes(part.letter)) break;
    digits += part.count;
  }
  return digits;
}

function fieldReader(letter: string, count: number, reserved: number): Reader {
  const field = letter === 'L' ? 'M' : letter === 'Z' ? 'X' : letter;
  const reader = (source: string, parse: (text: string) => number = Number): Reader => ({
    shape: sticky(source),
    store(text, fields) {
      const value = parse(text);
      fields[field] = (fields[field] ?? value) === value ? value : Number.NaN;
    },
  });
  if (field === 'M' && count > 2) {
    const names = MONTHS.map((name) => (count === 3 ? name.slice(0, 3) : name).toLowerCase());
    return reader(names.join('|'), (name) => names.indexOf(name.toLowerCase()) + 1);
  }
  if (field === 'X') {
    const offsets = ['Z|[+-]\\d\\d(?:\\d\\d)?', 'Z|[+-]\\d{4}', 'Z|[+-]\\d\\d:\\d\\d'];
    return reader(
      letter === 'Z' ? '[+-]\\d{4}' : offsets[count - 1],
      (text) => findZone(text.toUpperCase())?.(0) ?? Number.NaN,
    );
  }
  if (field === 'a') return reader('[AP]M', (text) => Number(text.toUpperCase() === 'PM'));
  if (field === 'S') return reader(`\\d{1,${count}}`, fractionMicros);
  if (field === 'y' && count === 2) return reader('\\d\\d', (text) => 2000 + Number(text));
  const isFixed = field === 'y' ? count >= 4 : count === (field === 'D' ? 3 : 2);
  return reader(isFixed ? `\\d{${count}}` : `\\d{${count},19}(?=\\d{${reserved}})`);
}

function resolve(fields: Fields): number | null {
  const days = resolveDay(fields);
  const { H, k, K, h, a, m = 0, s = 0, S = 0, X = 0 } = fields;
  if (h === 0 || k === 0 || (h ?? 0) > 12 || (K ?? 0) > 11 || (k ?? 0) > 24) return null;
  const ofDay = H ?? (k === undefined ? undefined : k % 24);
  if (ofDay !== undefined && a !== undefined && Number(ofDay >= 12) !== a) return null;
  const time = makeTime(ofDay ?? ((K ?? h ?? 0) % 12) + 12 * (a ?? 0), m, s);
  if (days === null || time === null || Number.isNaN(S + X)) return null;
  return days * MICROS_PER_DAY + time + S - X;
}

function resolveDay({ y = 1970, M, d, D }: Fields): number | null {
  if (D === undefined) return makeDate(y, M ?? 1, d ?? 1);
  const days = (makeDate(y, 1, 1) ?? Number.NaN) + Math.min(D, 400) - 1;
  const { year, month, day } = civilDate(days);
  return year === y && (M ?? month) === month && (d ?? day) === day ? days : null;
}
