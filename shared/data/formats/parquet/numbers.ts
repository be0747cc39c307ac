// Stored values into doubles. A 64-bit integer is read as two words, as a BigInt for each would be slow.
import { MICROS_PER_DAY } from '../../table/values.ts';
import { fillDecimals } from './decimals.ts';
import type { TimeUnit } from './format.ts';
import type { Leaf } from './schema.ts';
import { type StoredValues, storedWords } from './stored-values.ts';

const WORD = 2 ** 32;
const JULIAN_DAY_OF_1970 = 2_440_588;
/** Doubles hold every 32nd microsecond until well past the year 9999. */
const FAR_MICROS_STEP = 32;

/** Fills every slot of `out`; those of null rows mean nothing. */
export function fillNumbers(stored: StoredValues, column: Leaf, out: Float64Array): void {
  const { data, length } = stored;
  const { meaning, physical } = column;
  if (meaning.kind === 'decimal') fillDecimals(stored, column, meaning.scale, out);
  else if (meaning.kind === 'float16') fillHalves(data, out);
  else if (meaning.kind === 'timestamp' || meaning.kind === 'time')
    fillMicros(stored, column, meaning.unit, out);
  else if (physical === 'double') out.set(new Float64Array(data.buffer, data.byteOffset, length));
  else if (physical === 'float') out.set(new Float32Array(data.buffer, data.byteOffset, length));
  else if (physical === 'int96') fillInt96(new DataView(data.buffer, data.byteOffset), out);
  else if (physical === 'boolean') fillBits(data, out);
  else fillIntegers(stored, column, out);
}

function fillIntegers(stored: StoredValues, { meaning, physical }: Leaf, out: Float64Array): void {
  const words = storedWords(stored);
  const unsigned = meaning.kind === 'integer' && meaning.unsigned;
  if (physical === 'int32') {
    out.set(unsigned ? new Uint32Array(words.buffer, words.byteOffset, words.length) : words);
    return;
  }
  for (let row = 0; row < out.length; row++) {
    const high = words[2 * row + 1];
    out[row] = (unsigned ? high >>> 0 : high) * WORD + (words[2 * row] >>> 0);
  }
}

function fillMicros(stored: StoredValues, column: Leaf, unit: TimeUnit, out: Float64Array): void {
  if (unit === 'millis') {
    fillIntegers(stored, column, out);
    for (let row = 0; row < out.length; row++) out[row] *= 1000;
  } else if (unit === 'micros') fillFromMicros(storedWords(stored), out);
  else fillFromNanos(storedWords(stored), out);
}

function fillFromMicros(words: Int32Array, out: Float64Array): void {
  for (let row = 0; row < out.length; row++) {
    const high = words[2 * row + 1] * WORD;
    const micros = high + (words[2 * row] >>> 0);
    // Rounded down, so that 9999-12-31 23:59:59.999999 stays in its year.
    const isFar = Math.abs(micros) > Number.MAX_SAFE_INTEGER;
    out[row] = isFar ? high + ((words[2 * row] & -FAR_MICROS_STEP) >>> 0) : micros;
  }
}

function fillFromNanos(words: Int32Array, out: Float64Array): void {
  for (let row = 0; row < out.length; row++) {
    const quotient = Math.floor(words[2 * row + 1] / 1000);
    const remainder = words[2 * row + 1] - 1000 * quotient;
    out[row] = quotient * WORD + Math.floor((remainder * WORD + (words[2 * row] >>> 0)) / 1000);
  }
}

/** Eight bytes of nanoseconds within the day, then four of the Julian day. */
function fillInt96(view: DataView, out: Float64Array): void {
  for (let row = 0, at = 0; row < out.length; row++, at += 12) {
    const nanos = view.getInt32(at + 4, true) * WORD + view.getUint32(at, true);
    const days = view.getInt32(at + 8, true) - JULIAN_DAY_OF_1970;
    const withinDay = Math.floor(nanos / 1000);
    const micros = days * MICROS_PER_DAY + withinDay;
    out[row] = Math.abs(micros) <= Number.MAX_SAFE_INTEGER ? micros : farMicros(days, withinDay);
  }
}

function farMicros(days: number, withinDay: number): number {
  // Spark's writer overflows on the last years that it can hold, and its reader overflows back.
  const micros = BigInt.asIntN(64, BigInt(days) * BigInt(MICROS_PER_DAY) + BigInt(withinDay));
  return Number(micros & BigInt(-FAR_MICROS_STEP));
}

function fillBits(bits: Uint8Array, out: Float64Array): void {
  for (let row = 0; row < out.length; row++) out[row] = (bits[row >> 3] >> (row & 7)) & 1;
}

function fillHalves(data: Uint8Array, out: Float64Array): void {
  for (let row = 0; row < out.length; row++) {
    const bits = data[2 * row] | (data[2 * row + 1] << 8);
    const exponent = (bits >> 10) & 31;
    const fraction = bits & 1023;
    let size = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
    if (exponent === 31) size = fraction === 0 ? Number.POSITIVE_INFINITY : Number.NaN;
    out[row] = bits >> 15 ? -size : size;
  }
}
