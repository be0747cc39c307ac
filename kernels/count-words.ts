// Tokenizer and HashingTF for ASCII texts. Reference implementation: hashText's plain loop in shared/stages/text/.
import { intAt, setInt } from './arrays';
import { hashWords } from './murmur3';

const NULL_CODE = -1;
const NOT_ASCII = -1;
const DECLINED = -1;

/**
 * Appends the distinct buckets and counts of rows `from..to`, each at its place in `offsets`. Gives the row at which
 * it stopped: `to`, or one that is not ASCII or has more words than a tally can count. `tallies` has a 16-bit zero
 * for each bucket, before and after. `text` holds the bytes from place `first` on.
 */
export function countWords(
  from: i32,
  to: i32,
  size: i32,
  first: i32,
  codes: usize,
  starts: usize,
  ends: usize,
  text: usize,
  tallies: usize,
  offsets: usize,
  indices: usize,
  counts: usize,
): i32 {
  for (let row = from; row < to; row++) {
    const code = intAt(codes, row);
    const start = code === NULL_CODE ? 0 : intAt(starts, code) - first;
    const end = code === NULL_CODE ? 0 : intAt(ends, code) - first;
    const total = intAt(offsets, row);
    const skipped = usize(total) << 2;
    const distinct = countText(text + start, end - start, size, tallies, indices + skipped, counts + skipped);
    if (distinct === DECLINED) return row;
    setInt(offsets, row + 1, total + distinct);
  }
  return to;
}

/** The text is lowercased in place, and up to 64 bytes after it may be too. */
function countText(text: usize, length: i32, size: i32, tallies: usize, indices: usize, counts: usize): i32 {
  let end = length;
  while (end > 0 && isWhitespace(load<u8>(text + end - 1))) end--;
  if (end === 0 && length > 0) return 0;
  // Until the counts are known, their array holds where each word starts.
  const words = findWordStarts(text, end, counts);
  if (words === NOT_ASCII || words > i32(u16.MAX_VALUE)) return DECLINED;
  hashWords(text, counts, words, indices);

  const isPowerOfTwo = (size & (size - 1)) === 0;
  // Now `counts` holds how often each word came before. In a loop of their own, the cache misses overlap.
  for (let word = 0; word < words; word++) {
    const hash = intAt(indices, word);
    const bucket = isPowerOfTwo ? hash & (size - 1) : ((hash % size) + size) % size;
    const tally = load<u16>(tallyOf(tallies, bucket));
    setInt(indices, word, bucket);
    setInt(counts, word, tally);
    store<u16>(tallyOf(tallies, bucket), tally + 1);
  }
  let distinct = 0;
  // No branch: which words repeat can't be predicted.
  for (let word = 0; word < words; word++) {
    setInt(indices, distinct, intAt(indices, word));
    distinct += i32(intAt(counts, word) === 0);
  }
  for (let i = 0; i < distinct; i++) {
    const bucket = intAt(indices, i);
    setInt(counts, i, load<u16>(tallyOf(tallies, bucket)));
    store<u16>(tallyOf(tallies, bucket), 0);
  }
  return distinct;
}

function tallyOf(tallies: usize, bucket: i32): usize {
  return tallies + (usize(bucket) << 1);
}

function isWhitespace(byte: i32): bool {
  return byte === 0x20 || u32(byte - 0x09) <= 4;
}

function isWithin(bytes: v128, first: i8, last: i8): v128 {
  return i8x16.le_u(i8x16.sub(bytes, i8x16.splat(first)), i8x16.splat(last - first));
}

/** Also writes the starts of the four empty words that `hashWords` wants after the last. */
function findWordStarts(text: usize, length: i32, starts: usize): i32 {
  let words = 1;
  setInt(starts, 0, 0);
  for (let at = 0; at < length; at += 64) {
    let breaks: u64 = 0;
    let foreign: u64 = 0;
    for (let lane = 0; lane < 64; lane += 16) {
      const bytes = v128.load(text + at + lane);
      v128.store(text + at + lane, v128.or(bytes, v128.and(isWithin(bytes, 0x41, 0x5a), i8x16.splat(0x20))));
      breaks |=
        u64(i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(0x20)), isWithin(bytes, 0x09, 0x0d)))) << lane;
      foreign |= u64(i8x16.bitmask(bytes)) << lane;
    }
    const own = length - at < 64 ? (u64(1) << (length - at)) - 1 : u64.MAX_VALUE;
    if ((foreign & own) !== 0) return NOT_ASCII;
    for (breaks &= own; breaks !== 0; breaks &= breaks - 1)
      setInt(starts, words++, at + 1 + i32(ctz(breaks)));
  }
  for (let i = 0; i < 4; i++) setInt(starts, words + i, length + 1 + i);
  return words;
}
