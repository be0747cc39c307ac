import type { LabelValue } from '../data/prepare/labels.ts';
import { isNull, type NumberType, type ScalarColumn, type VectorColumn } from '../data/table/column.ts';
import { MICROS_PER_DAY, MICROS_PER_SECOND } from '../data/table/values.ts';
import { figure } from '../words.ts';

const MICROS_PER_MILLISECOND = MICROS_PER_SECOND / 1000;
const SHOWN_ELEMENTS = 3;

/** On one line, and never cut inside a character. */
export function shorten(text: string, length: number): string {
  const characters = Array.from(text.slice(0, 2 * length + 1).replace(/[\s\p{Cc}]/gu, ' '));
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : characters.join('');
}

export function valueLabel(value: LabelValue, length = 40): string {
  return String(value).trim() === '' ? '(blank)' : shorten(String(value), length);
}

export const score = (value: number | null) => (value === null ? '–' : value.toFixed(3));

export const isTime = (type: NumberType) => type === 'date' || type === 'timestamp';

export function toDate(value: number, type: NumberType): Date {
  return new Date((type === 'date' ? value * MICROS_PER_DAY : value) / MICROS_PER_MILLISECOND);
}

/** `exact` keeps every digit, as for a cell or a code. */
export function numberLabel(value: number, type: NumberType, exact = false): string {
  if (type === 'boolean') return String(value !== 0);
  const date = isTime(type) ? toDate(value, type) : undefined;
  if (date && !Number.isNaN(date.getTime())) {
    const [day, time] = date.toISOString().split(/[T.]/);
    return type === 'date' ? day : `${day} ${time}`;
  }
  if (!exact) return figure(value);
  return String(type === 'float' ? Number(value.toPrecision(7)) : value);
}

export function cellText(column: ScalarColumn, row: number): string | undefined {
  if (isNull(column, row)) return undefined;
  if (column.type === 'string') return column.dictionary.get(column.codes[row]);
  return numberLabel(column.values[row], column.type, true);
}

/** Its first few numbers. */
export function vectorLabel(
  { size, offsets, indices, values, nulls }: VectorColumn,
  row: number,
): string | undefined {
  if (nulls?.[row]) return undefined;
  const first = new Array<number>(Math.min(size, SHOWN_ELEMENTS)).fill(0);
  for (let at = offsets[row]; at < offsets[row + 1]; at++)
    if (indices[at] < first.length) first[indices[at]] = values[at];
  return `[${first.map((value) => Number(value.toPrecision(3))).join(', ')}${size > first.length ? ', …' : ''}]`;
}
