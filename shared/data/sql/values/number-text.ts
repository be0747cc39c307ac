import { digitsOf } from './decimal.ts';

/** Without the spaces and control characters that Java trims. */
export function trimControls(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (end > start && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

/** Java's Double.toString: `1.0`, `0.001`, `1.0E-4`, `1.2345678E7`. */
export function doubleText(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const size = Math.abs(value);
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value);
  const { digits, point } = digitsOf(value);
  return `${value < 0 ? '-' : ''}${digits[0]}.${digits.slice(1) || '0'}E${point - 1}`;
}

const FLOAT_DIGITS = 9;

/** The double with the fewest digits that is the same float. */
export function shortestFloat(value: number): number {
  for (let digits = 1; digits <= FLOAT_DIGITS && value !== 0; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}

const MAX_LEADING_ZEROS = 6;

/** Java's BigDecimal.toString, of a value that is already rounded to `scale` digits: `1.50`, `1E-8`. */
export function decimalText(value: number, scale: number): string {
  const { digits, point } = digitsOf(value);
  const unscaled = value === 0 ? '0' : digits.padEnd(point + scale, '0');
  const sign = value < 0 ? '-' : '';
  const exponent = unscaled.length - 1 - scale;
  if (exponent < -MAX_LEADING_ZEROS) return `${sign}${unscaled.replace(/^.(?=.)/, '$&.')}E${exponent}`;
  const padded = unscaled.padStart(scale + 1, '0');
  return sign + (scale === 0 ? padded : `${padded.slice(0, -scale)}.${padded.slice(-scale)}`);
}

const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

export function parseDecimal(text: string): number | null {
  const trimmed = trimControls(text);
  return PLAIN_NUMBER.test(trimmed) ? Number(trimmed) : null;
}

export function parseDouble(text: string): number | null {
  const trimmed = trimControls(text);
  if (/^[+-]?inf(?:inity)?$/i.test(trimmed)) return trimmed[0] === '-' ? -Infinity : Infinity;
  if (/^nan$/i.test(trimmed) || /^[+-]NaN$/.test(trimmed)) return Number.NaN;
  return parseDecimal(trimmed.replace(/(?<=[\d.])[df]$/i, ''));
}

/** Drops a fraction, as Spark does; null if the number needs more bits. */
export function parseInteger(text: string, bits: number): number | null {
  const match = /^([+-]?)(?=[\d.])(\d*)(?:\.\d*)?$/.exec(trimControls(text));
  if (!match) return null;
  const value = Number(`${match[1]}0${match[2]}`) + 0;
  const limit = 2 ** (bits - 1);
  if (Math.abs(value) !== limit) return Math.abs(value) < limit ? value : null;
  const exact = BigInt(match[1] + match[2]);
  return BigInt.asIntN(bits, exact) === exact ? value : null;
}

export function parseBoolean(text: string): number | null {
  const word = trimControls(text).toLowerCase();
  if (['t', 'true', 'y', 'yes', '1'].includes(word)) return 1;
  return ['f', 'false', 'n', 'no', '0'].includes(word) ? 0 : null;
}
