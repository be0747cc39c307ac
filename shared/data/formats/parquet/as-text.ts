import { asBuffer } from '../../../bytes.ts';
import { NULL_CODE, type StringColumn } from '../../table/column.ts';
import { Dictionary } from '../../table/dictionary.ts';
import { fillNumbers } from './numbers.ts';
import type { FlatColumn } from './schema.ts';
import { isValid, type StoredValues, storedBytes } from './stored-values.ts';

/** Numbers of this many digits are told apart by their doubles. */
const DOUBLE_DIGITS = 15;
/** Past this many, the values are identifiers, and looking for repeats is wasted. */
const REMEMBERED_VALUES = 2 ** 16;

/** Exact text for integers, decimals, times of day and UUIDs. A value that repeats is formatted once. */
export function formatValues(stored: StoredValues, column: FlatColumn): StringColumn {
  const { meaning, width } = column;
  const numbers = new Float64Array(stored.length);
  if (meaning.kind === 'uuid') numbers.fill(Number.NaN);
  else fillNumbers(stored, column, numbers);
  const scale = meaning.kind === 'decimal' ? meaning.scale : 0;
  const distinctBelow = 10 ** (DOUBLE_DIGITS - scale);
  const format = (row: number) => {
    if (meaning.kind === 'time') return timeOfDay(numbers[row]);
    if (scale === 0 && Number.isSafeInteger(numbers[row])) return String(numbers[row]);
    const bytes = storedBytes(stored, width, row);
    return meaning.kind === 'uuid' ? uuidText(bytes) : withPoint(exactInteger(bytes, column), scale);
  };

  const codes = new Int32Array(stored.length).fill(NULL_CODE);
  const codeOf = new Map<number, number>();
  const strings: string[] = [];
  for (let row = 0; row < codes.length; row++) {
    if (!isValid(stored.validity, row)) continue;
    let code = codeOf.get(numbers[row]);
    if (code === undefined) {
      code = strings.push(format(row)) - 1;
      if (Math.abs(numbers[row]) < distinctBelow && codeOf.size < REMEMBERED_VALUES)
        codeOf.set(numbers[row], code);
    }
    codes[row] = code;
  }
  return { type: 'string', codes, dictionary: Dictionary.ofStrings(strings) };
}

function uuidText(bytes: Uint8Array): string {
  return asBuffer(bytes)
    .toString('hex')
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

function exactInteger(bytes: Uint8Array, { physical, meaning }: FlatColumn): bigint {
  const bigEndian = physical === 'int32' || physical === 'int64' ? bytes.toReversed() : bytes;
  const value = BigInt(`0x0${asBuffer(bigEndian).toString('hex')}`);
  return meaning.kind === 'integer' && meaning.unsigned ? value : BigInt.asIntN(8 * bytes.length, value);
}

function withPoint(unscaled: bigint, scale: number): string {
  if (scale === 0) return String(unscaled);
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

function timeOfDay(micros: number): string {
  const seconds = Math.floor(micros / 1e6);
  const clock = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((part) =>
    String(Math.floor(part)).padStart(2, '0'),
  );
  return clock.join(':') + `.${String(micros % 1e6).padStart(6, '0')}`.replace(/\.?0+$/, '');
}
