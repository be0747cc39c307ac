// The fast path for ISO dates in UTC. It leaves every other cell to scanDate, its reference implementation.
import { MICROS_PER_SECOND } from '../../table/values.ts';
import { DOT, isDigit, SPACE, UPPER_T, UPPER_Z, ZERO } from './ascii.ts';
import type { Cells } from './cells.ts';
import { dayOf } from './scan-date.ts';
import { startsWith } from './spellings.ts';
import { DATE, TIME } from './traits.ts';

const DATE_LENGTH = 10;
const TIMESTAMP_LENGTH = 19;
const SECONDS_PER_DAY = 86_400;
const NO_OFFSET = new TextEncoder().encode('+00:00');

// Four bytes are read at once. XOR with their template leaves each digit's value, and 0 for a separator.
const template = (text: string) => Buffer.from(text).readInt32BE();
const YEAR = template('0000');
const MONTH = template('-00-');
const MONTH_DAY = template('0-00');
const HOUR_MINUTE = template('00:0');
const MINUTE_SECOND = template('0:00');

/**
 * Reads dates into `values`, as days or as microseconds, from row `from` for as long as their traits are
 * among `allowed`, and returns the row at which it stopped.
 */
export function readPlainDates(
  { bytes, starts, ends }: Cells,
  view: DataView,
  from: number,
  allowed: number,
  asDays: boolean,
  values: Float64Array,
): number {
  if (DATE & ~allowed) return from;
  let knownYear = 0;
  let knownMonth = 0;
  let dayBeforeMonth = 0;
  for (let row = from; row < starts.length; row++) {
    const at = starts[row];
    const length = ends[row] - at;
    if (length !== DATE_LENGTH && (length < TIMESTAMP_LENGTH || TIME & ~allowed)) return row;
    const year = view.getInt32(at) ^ YEAR;
    const month = view.getInt32(at + 4) ^ MONTH;
    const monthDay = view.getInt32(at + 6) ^ MONTH_DAY;
    const day = pair(monthDay);
    if (pastNine(monthDay) || day === 0) return row;
    if (row === from || year !== knownYear || month !== knownMonth || day > 28) {
      if (pastNine(year) | pastNine(month) | (month & 0xff0000ff)) return row;
      const days = dayOf(pair(year >> 16) * 100 + pair(year), pair(month >> 8), day);
      if (Number.isNaN(days)) return row;
      knownYear = year;
      knownMonth = month;
      dayBeforeMonth = (days - day) | 0;
    }
    let seconds = 0;
    let micros = 0;
    if (length > DATE_LENGTH) {
      if (bytes[at + DATE_LENGTH] !== SPACE && bytes[at + DATE_LENGTH] !== UPPER_T) return row;
      const left = view.getInt32(at + 11) ^ HOUR_MINUTE;
      const right = view.getInt32(at + 15) ^ MINUTE_SECOND;
      if (pastNine(left) | pastNine(right) | (left & 0xff00) | (right & 0xff0000)) return row;
      const hour = pair(left >> 16);
      const minute = (left & 0xff) * 10 + (right >> 24);
      const second = pair(right);
      if (length > TIMESTAMP_LENGTH) micros = microsInUtc(bytes, at + TIMESTAMP_LENGTH, at + length);
      if (hour > 23 || minute > 59 || second > 59 || micros < 0) return row;
      seconds = hour * 3600 + minute * 60 + second;
    }
    const days = dayBeforeMonth + day;
    values[row] = asDays ? days : (days * SECONDS_PER_DAY + seconds) * MICROS_PER_SECOND + micros;
  }
  return starts.length;
}

export function viewOf({ bytes }: Cells): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Not 0 if any of the four bytes is more than 9. */
function pastNine(word: number): number {
  return (word | (word + 0x06060606)) & 0xf0f0f0f0;
}

/** The number that the two low bytes spell. */
function pair(word: number): number {
  return ((word >> 8) & 0xff) * 10 + (word & 0xff);
}

/** Reads what follows the seconds if it is like `Z`, `.123` or `.123456+00:00`, and gives -1 otherwise. */
function microsInUtc(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  let micros = 0;
  if (bytes[at] === DOT) {
    at++;
    for (let worth = MICROS_PER_SECOND; worth > 1 && at < end && isDigit(bytes[at]); at++) {
      worth = (worth / 10) | 0;
      micros += (bytes[at] - ZERO) * worth;
    }
    if (at === start + 1) return -1;
  }
  if (at === end || (at === end - 1 && bytes[at] === UPPER_Z)) return micros;
  return end - at === NO_OFFSET.length && startsWith(bytes, at, NO_OFFSET) ? micros : -1;
}
