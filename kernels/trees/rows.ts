import { doubleAt, intAt, setInt } from '../arrays';

/** MurmurHash3's finalizer. */
export function mix(value: u32): u32 {
  let hash = (value ^ (value >> 16)) * 0x85ebca6b;
  hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
  return hash ^ (hash >> 16);
}

/** Lists the rows that have a weight and draw at most `limit` from the front, and the others from the back. */
export function drawBag(bag: usize, rows: i32, weights: usize, draws: usize, salt: u32, limit: u32): i32 {
  let front = 0;
  let back = rows - 1;
  for (let row = 0; row < rows; row++) {
    const isIn = i32(doubleAt(weights, row) > 0) & i32(mix(u32(intAt(draws, row)) ^ salt) <= limit);
    setInt(bag, front, row);
    setInt(bag, back, row);
    front += isIn;
    back -= 1 - isIn;
  }
  return front;
}

export function addToMargins(rows: usize, count: i32, margins: usize, rowBytes: usize, value: f64): void {
  const end = rows + (usize(count) << 2);
  for (let at = rows; at < end; at += 4) {
    const margin = margins + load<u32>(at) * rowBytes;
    store<f64>(margin, load<f64>(margin) + value);
  }
}

/**
 * `ranges` holds a start and an end in `order`, and a value to add, for `count` runs of rows. This call takes one of
 * `parts` equal parts of each run. Runs are in order, so those rows lie close together.
 */
export function addLeaves(
  order: usize,
  ranges: usize,
  count: i32,
  margins: usize,
  rowBytes: usize,
  part: f64,
  parts: f64,
): void {
  for (let range = ranges; range < ranges + usize(count) * 24; range += 24) {
    const start = doubleAt(range, 0);
    const length = doubleAt(range, 1) - start;
    const from = i32(start + (length * part) / parts);
    const to = i32(start + (length * (part + 1)) / parts);
    addToMargins(order + (usize(from) << 2), to - from, margins, rowBytes, doubleAt(range, 2));
  }
}

/** A tree turns the last bit of a sum into another split. On a grid, sums are exact, and so the same in any order. */
export function roundPairs(pairs: usize, count: i32): void {
  const end = pairs + (usize(count) << 4);
  let largest = f64x2.splat(0);
  for (let at = pairs; at < end; at += 16) largest = f64x2.pmax(largest, f64x2.abs(v128.load(at)));
  const shift = gridShift(f64x2.mul(largest, f64x2.splat(f64(count))));
  for (let at = pairs; at < end; at += 16) v128.store(at, onGrid(v128.load(at), shift));
}

/** Six times the power of 2 at or below each bound: adding it rounds away all that a sum up to the bound can't hold. */
export function gridShift(bounds: v128): v128 {
  return f64x2.mul(v128.and(bounds, f64x2.splat(f64.POSITIVE_INFINITY)), f64x2.splat(6));
}

export function onGrid(values: v128, shift: v128): v128 {
  return f64x2.sub(f64x2.add(values, shift), shift);
}
