// Sorts doubles as integers that order alike: by their leading bits, and then each run that shares those.
import { intAt, setInt } from './arrays';

const LONGEST_INSERTION_SORT = 24;
const MOST_DIGIT_BITS = 10;

/** The values hold no NaN. `spare` has room for as many, and `starts` for 2^10 integers. */
export function sortDoubles(count: i32, values: usize, spare: usize, starts: usize): void {
  const end = values + (usize(count) << 3);
  flipNegatives(values, end);
  if (count > LONGEST_INSERTION_SORT) sortRoughly(values, end, spare, starts);
  insertionSort(values, end);
  flipNegatives(values, end);
}

/** Its own inverse. */
function flipNegatives(from: usize, end: usize): void {
  for (let at = from; at < end; at += 8) store<i64>(at, load<i64>(at) ^ ((load<i64>(at) >> 63) >>> 1));
}

/** Leaves each key within LONGEST_INSERTION_SORT places of its own. */
function sortRoughly(from: usize, end: usize, spare: usize, starts: usize): void {
  let least = i64.MAX_VALUE;
  let most = i64.MIN_VALUE;
  for (let at = from; at < end; at += 8) {
    least = min(least, load<i64>(at));
    most = max(most, load<i64>(at));
  }
  if (least === most) return;
  const bits = min(MOST_DIGIT_BITS, 32 - clz(i32((end - from) >> 3)));
  const shift = max(0, 64 - clz(most - least) - bits);

  memory.fill(starts, 0, 4 << bits);
  for (let at = from; at < end; at += 8) {
    const digit = digitAt(at, least, shift);
    setInt(starts, digit, intAt(starts, digit) + 1);
  }
  let longest = 0;
  for (let digit = 0, start = 0; digit < 1 << bits; digit++) {
    const count = intAt(starts, digit);
    longest = max(longest, count);
    setInt(starts, digit, start);
    start += count;
  }
  for (let at = from; at < end; at += 8) {
    const digit = digitAt(at, least, shift);
    const place = intAt(starts, digit);
    store<i64>(spare + (usize(place) << 3), load<i64>(at));
    setInt(starts, digit, place + 1);
  }
  memory.copy(from, spare, end - from);
  if (longest <= LONGEST_INSERTION_SORT) return;

  const longRun = usize(LONGEST_INSERTION_SORT) << 3;
  for (let at = from; at + longRun < end; at += 8) {
    const digit = digitAt(at, least, shift);
    if (digitAt(at + longRun, least, shift) !== digit) continue;
    let last = at + longRun;
    while (last + 8 < end && digitAt(last + 8, least, shift) === digit) last += 8;
    sortRoughly(at, last + 8, spare, starts);
    at = last;
  }
}

function digitAt(at: usize, least: i64, shift: i64): i32 {
  return i32((load<i64>(at) - least) >>> shift);
}

function insertionSort(from: usize, end: usize): void {
  for (let next = from + 8; next < end; next += 8) {
    const key = load<i64>(next);
    let at = next;
    for (; at > from && load<i64>(at - 8) > key; at -= 8) store<i64>(at, load<i64>(at - 8));
    store<i64>(at, key);
  }
}
