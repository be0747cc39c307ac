// Splits plain CSV records, and leaves every other to splitRecord in shared/data/formats/csv/, its reference implementation. A plain
// record has the table's width, ends in LF or CRLF, and is neither blank nor the header. Its quotes enclose whole
// fields, which need no decoding.
import { intAt, setInt } from './arrays';

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const END_OF_FILE = 0x1a;
const SPACE = 0x20;

/** The items of `cursor`: where the next record begins, its line, and whether it is known not to be plain. */
const AT = 0;
const LINE = 1;
const IS_IRREGULAR = 2;

/**
 * Takes up to `capacity` records that begin before `stop`, moves the cursor past them, and gives their number.
 * Positions count from `text`, of which only the cursor's place up to `end` need be in memory. `starts` and `ends`
 * get `capacity` items for each of the `columns`. `separators` is scratch space for `width` + 1 items.
 */
export function splitRecords(
  text: usize,
  stop: i32,
  end: i32,
  cursor: usize,
  delimiter: i32,
  quote: i32,
  escapeByte: i32,
  width: i32,
  header: usize,
  headerLength: i32,
  separators: usize,
  columns: usize,
  columnCount: i32,
  capacity: i32,
  starts: usize,
  ends: usize,
  lines: usize,
): i32 {
  let rows = 0;
  let field = 0;
  let line = intAt(cursor, LINE);
  let isQuoted = false;
  setInt(separators, 0, intAt(cursor, AT) - 1);
  setInt(cursor, IS_IRREGULAR, 1);

  for (let chunk = intAt(cursor, AT); chunk < end; chunk += 64) {
    let marks = findMarks(text + chunk, delimiter, quote, escapeByte);
    if (end - chunk < 64) marks &= (u64(1) << (end - chunk)) - 1;
    for (; marks !== 0; marks &= marks - 1) {
      const at = chunk + i32(ctz(marks));
      const byte = byteAt(text, at);
      if (byte === delimiter) {
        if (isQuoted) continue;
        if (++field === width) return rows;
        setInt(separators, field, at);
      } else if (byte === quote) {
        const next = byteAt(text, at + 1);
        const isAtEdge = isQuoted
          ? next === delimiter || next === LF || next === CR
          : at === intAt(separators, field) + 1;
        if (!isAtEdge) return rows;
        isQuoted = !isQuoted;
      } else if (byte !== LF) {
        if (byte !== CR || isQuoted || byteAt(text, at + 1) !== LF) return rows;
      } else if (isQuoted) line++;
      else {
        const start = intAt(cursor, AT);
        const last = at > start && byteAt(text, at - 1) === CR ? at - 1 : at;
        if (field + 1 < width || isBlank(text, start, last, delimiter)) return rows;
        if (mayBeHeader(text + last, last - start, header, headerLength)) return rows;
        setInt(separators, width, last);
        for (let i = 0, cell = rows; i < columnCount; i++, cell += capacity) {
          const first = intAt(separators, intAt(columns, i)) + 1;
          const quotes = i32(byteAt(text, first) === quote);
          setInt(starts, cell, first + quotes);
          setInt(ends, cell, intAt(separators, intAt(columns, i) + 1) - quotes);
        }
        setInt(lines, rows++, intAt(cursor, LINE));
        setInt(cursor, AT, at + 1);
        setInt(cursor, LINE, ++line);
        setInt(separators, 0, at);
        field = 0;
        if (rows === capacity || at + 1 >= stop) return paused(cursor, rows);
      }
    }
  }
  return paused(cursor, rows);
}

function paused(cursor: usize, rows: i32): i32 {
  setInt(cursor, IS_IRREGULAR, 0);
  return rows;
}

function byteAt(text: usize, at: i32): i32 {
  return load<u8>(text + at);
}

/** A bit for each of 64 bytes that has a meaning. A dialect's absent byte is −1, and so marks 0xff. */
function findMarks(chunk: usize, delimiter: i32, quote: i32, escapeByte: i32): u64 {
  let marks: u64 = 0;
  for (let lane = 0; lane < 64; lane += 16) {
    const bytes = v128.load(chunk + lane);
    const lineEnds = v128.or(equal(bytes, LF), equal(bytes, CR));
    const quoting = v128.or(equal(bytes, quote), equal(bytes, escapeByte));
    marks |= u64(i8x16.bitmask(v128.or(v128.or(lineEnds, quoting), equal(bytes, delimiter)))) << lane;
  }
  return marks;
}

function equal(bytes: v128, byte: i32): v128 {
  return i8x16.eq(bytes, i8x16.splat(i8(byte)));
}

function isBlank(text: usize, start: i32, end: i32, delimiter: i32): bool {
  for (let at = start; at < end; at++) {
    const byte = byteAt(text, at);
    if (byte !== delimiter && byte !== SPACE && byte !== TAB && byte !== END_OF_FILE) return false;
  }
  return true;
}

/** By its end alone, since a byte order mark may come first. */
function mayBeHeader(recordEnd: usize, length: i32, header: usize, headerLength: i32): bool {
  if (headerLength === 0 || length < headerLength) return false;
  let at = 1;
  while (at <= headerLength && byteAt(recordEnd, -at) === byteAt(header, headerLength - at)) at++;
  return at > headerLength;
}
