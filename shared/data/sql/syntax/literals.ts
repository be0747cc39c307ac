import { MICROS_PER_SECOND } from '../../table/values.ts';
import type { CastType, Interval, Literal } from '../expression.ts';
import { MAX_PRECISION } from '../values/decimal.ts';
import { parseDate, parseTimestamp } from '../values/time-text.ts';
import type { Cursor } from './cursor.ts';

export const stringLiteral = (value: string): Literal => ({ kind: 'literal', type: 'string', value });

const SUFFIX_BITS = new Map(Object.entries({ y: 8, s: 16, l: 64 }));

export function parseNumber(cursor: Cursor, sign: '' | '-'): Literal {
  const token = cursor.next();
  const lowered = token.text.toLowerCase();
  const suffix = /(?:bd|[lsydf])?$/.exec(lowered.slice(-2))?.[0] ?? '';
  const digits = lowered.slice(0, lowered.length - suffix.length);
  const value = Number(sign + digits);
  const outOfRange = () => cursor.error('this number does not fit its type', token);
  if (suffix === 'f' || suffix === 'd' || (suffix === '' && digits.includes('e'))) {
    const rounded = suffix === 'f' ? Math.fround(value) : value;
    if (!Number.isFinite(rounded)) throw outOfRange();
    return { kind: 'literal', type: suffix === 'f' ? 'float' : 'double', value: rounded };
  }
  const isWhole = /^\d+$/.test(digits) && digits.length <= MAX_PRECISION;
  const fits = (bits: number) =>
    isWhole && BigInt.asIntN(bits, BigInt(sign + digits)) === BigInt(sign + digits);
  const bits = SUFFIX_BITS.get(suffix);
  if (bits !== undefined && !fits(bits)) throw outOfRange();
  if (suffix !== 'bd' && fits(64)) {
    return { kind: 'literal', type: suffix !== 'l' && fits(32) ? 'int' : 'long', value: value || 0 };
  }
  const scale = digits.split('.')[1]?.length ?? 0;
  const precision = Math.max(digits.replace('.', '').replace(/^0+/, '').length, scale, 1);
  if (precision > MAX_PRECISION || digits.includes('e')) throw outOfRange();
  return { kind: 'literal', type: { precision, scale }, value: value || 0 };
}

export function parseTimeLiteral(cursor: Cursor, type: 'date' | 'timestamp'): Literal {
  const token = cursor.next();
  const value = type === 'date' ? parseDate(token.text) : parseTimestamp(token.text);
  const example = type === 'date' ? '2016-01-31' : '2016-01-31 18:30:00';
  if (value === null) throw cursor.error(`expected a ${type} such as '${example}'`, token);
  return { kind: 'literal', type, value };
}

const INTERVAL_UNITS = new Map<string, [Interval['unit'], number]>([
  ['year', ['month', 12]],
  ['month', ['month', 1]],
  ['week', ['day', 7]],
  ['day', ['day', 1]],
  ['hour', ['microsecond', 3600 * MICROS_PER_SECOND]],
  ['minute', ['microsecond', 60 * MICROS_PER_SECOND]],
  ['second', ['microsecond', MICROS_PER_SECOND]],
]);

/** `3 DAYS`, `'3' DAY` or `'3 days'`, after the word INTERVAL. */
export function parseInterval(cursor: Cursor): Interval {
  const start = cursor.peek();
  let text = (cursor.accept('-') ? '-' : '') + cursor.next().text;
  if (!/[a-z]/i.test(text)) text += ` ${cursor.next().key}`;
  const [, count, name = ''] = /^([+-]?\d{1,9}) +([a-z]+?)s?$/.exec(text.trim().toLowerCase()) ?? [];
  const unit = INTERVAL_UNITS.get(name);
  if (!unit) throw cursor.error('expected a whole number and one unit, as in INTERVAL 3 DAYS', start);
  return { kind: 'interval', unit: unit[0], count: Number(count) * unit[1] };
}

const TYPE_NAMES = new Map<string, CastType>([
  ...(
    [
      'boolean',
      'tinyint',
      'smallint',
      'int',
      'long',
      'float',
      'double',
      'date',
      'timestamp',
      'string',
    ] as const
  ).map((type) => [type, type] as const),
  ['byte', 'tinyint'],
  ['short', 'smallint'],
  ['integer', 'int'],
  ['bigint', 'long'],
  ['real', 'float'],
  ['varchar', 'string'],
  ['char', 'string'],
]);

export function parseType(cursor: Cursor): CastType {
  const token = cursor.next();
  const sizes: number[] = [];
  if (cursor.accept('(')) {
    for (const size of cursor.commaSeparated(() => Number(cursor.next().text))) sizes.push(size);
    cursor.expect(')');
  }
  if (['decimal', 'dec', 'numeric'].includes(token.key)) {
    const [precision = 10, scale = 0] = sizes;
    const inRange = precision >= 1 && precision <= MAX_PRECISION && scale <= precision;
    if (inRange && sizes.length <= 2 && sizes.every(Number.isInteger)) return { precision, scale };
    throw cursor.error(
      `a decimal has 1 to ${MAX_PRECISION} digits, and no more than that after the point`,
      token,
    );
  }
  const type = TYPE_NAMES.get(token.key);
  if (type && (sizes.length === 0 || type === 'string')) return type;
  throw cursor.error(
    'expected boolean, int, bigint, float, double, decimal(p, s), date, timestamp or string',
    token,
  );
}
