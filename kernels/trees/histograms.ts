// A histogram has `slotBytes` of doubles for each slot, and so has each row in `sums`. Its last slot holds the totals.
import { intAt } from '../arrays';

/** A block of rows is fetched in a tight loop, in which cache misses overlap. */
const BLOCK_ROWS = 2048;
/** So many columns' bins stay in the first-level cache. */
const GROUP_COLUMNS = 10;

/**
 * Sums the `count` rows that are listed at `rows`. `columns` holds two numbers for each dense column: its place in a
 * row of `bytes`, and its first byte in the histogram. `offsets` is 0 where no column is sparse. The result means
 * nothing, but keeps the fetches from being optimized away.
 */
export function buildHistogram(
  histogram: usize,
  rows: usize,
  count: i32,
  sums: usize,
  slotBytes: usize,
  totalsAt: usize,
  bytes: usize,
  stride: usize,
  columns: usize,
  columnCount: i32,
  offsets: usize,
  slots: usize,
): i32 {
  memory.fill(histogram, 0, totalsAt + slotBytes);
  let fetched = 0;
  for (let done = 0; done < count; done += BLOCK_ROWS) {
    const first = rows + (usize(done) << 2);
    const end = first + (usize(min(BLOCK_ROWS, count - done)) << 2);
    for (let lane: usize = 0; lane < slotBytes; lane += 16)
      addTotals(histogram + totalsAt + lane, first, end, sums + lane, slotBytes);
    if (columnCount > 0) fetched += fetchRows(first, end, bytes, stride);
    for (let column = 0; column < columnCount; column += GROUP_COLUMNS) {
      const group = columns + (usize(column) << 3);
      const groupEnd = group + (usize(min(GROUP_COLUMNS, columnCount - column)) << 3);
      if (slotBytes === 16) addDensePairs(histogram, first, end, sums, bytes, stride, group, groupEnd);
      else addDense(histogram, first, end, sums, slotBytes, bytes, stride, group, groupEnd);
    }
    if (offsets === 0) continue;
    for (let lane: usize = 0; lane < slotBytes; lane += 16)
      addSparse(histogram + lane, first, end, sums + lane, slotBytes, offsets, slots);
  }
  return fetched;
}

function add(target: usize, pair: v128): void {
  v128.store(target, f64x2.add(v128.load(target), pair));
}

function addTotals(totals: usize, first: usize, end: usize, sums: usize, slotBytes: usize): void {
  let total = f64x2.splat(0);
  for (let at = first; at < end; at += 4)
    total = f64x2.add(total, v128.load(sums + load<u32>(at) * slotBytes));
  add(totals, total);
}

function fetchRows(first: usize, end: usize, bytes: usize, stride: usize): i32 {
  let fetched = 0;
  for (let at = first; at < end; at += 4) {
    const row = bytes + load<u32>(at) * stride;
    fetched += i32(load<u8>(row)) + i32(load<u8>(row + stride - 1));
  }
  return fetched;
}

/** Four rows at a time, which share the loads of each column's place. */
function addDensePairs(
  histogram: usize,
  first: usize,
  end: usize,
  sums: usize,
  bytes: usize,
  stride: usize,
  group: usize,
  groupEnd: usize,
): void {
  let at = first;
  for (; at + 12 < end; at += 16) {
    const pair0 = v128.load(sums + (load<u32>(at) << 4));
    const pair1 = v128.load(sums + (load<u32>(at, 4) << 4));
    const pair2 = v128.load(sums + (load<u32>(at, 8) << 4));
    const pair3 = v128.load(sums + (load<u32>(at, 12) << 4));
    const row0 = bytes + load<u32>(at) * stride;
    const row1 = bytes + load<u32>(at, 4) * stride;
    const row2 = bytes + load<u32>(at, 8) * stride;
    const row3 = bytes + load<u32>(at, 12) * stride;
    let column = group;
    do {
      const place = load<u32>(column);
      const bins = histogram + load<u32>(column, 4);
      add(bins + (usize(load<u8>(row0 + place)) << 4), pair0);
      add(bins + (usize(load<u8>(row1 + place)) << 4), pair1);
      add(bins + (usize(load<u8>(row2 + place)) << 4), pair2);
      add(bins + (usize(load<u8>(row3 + place)) << 4), pair3);
      column += 8;
    } while (column < groupEnd);
  }
  addDense(histogram, at, end, sums, 16, bytes, stride, group, groupEnd);
}

/** Skips pairs of zeros, which are all but one where the sums are the weights of classes. */
function addDense(
  histogram: usize,
  first: usize,
  end: usize,
  sums: usize,
  slotBytes: usize,
  bytes: usize,
  stride: usize,
  group: usize,
  groupEnd: usize,
): void {
  for (let at = first; at < end; at += 4) {
    const row = bytes + load<u32>(at) * stride;
    for (let lane: usize = 0; lane < slotBytes; lane += 16) {
      const pair = v128.load(sums + load<u32>(at) * slotBytes + lane);
      if (!v128.any_true(pair)) continue;
      for (let column = group; column < groupEnd; column += 8) {
        const bin = usize(load<u8>(row + load<u32>(column)));
        add(histogram + lane + load<u32>(column, 4) + bin * slotBytes, pair);
      }
    }
  }
}

function addSparse(
  histogram: usize,
  first: usize,
  end: usize,
  sums: usize,
  slotBytes: usize,
  offsets: usize,
  slots: usize,
): void {
  for (let at = first; at < end; at += 4) {
    const row = load<i32>(at);
    const pair = v128.load(sums + usize(row) * slotBytes);
    if (!v128.any_true(pair)) continue;
    const last = slots + (usize(intAt(offsets, row + 1)) << 2);
    for (let entry = slots + (usize(intAt(offsets, row)) << 2); entry < last; entry += 4)
      add(histogram + load<u32>(entry) * slotBytes, pair);
  }
}

/** A sparse column's bin of 0 gets what its other bins leave of the totals. `columns`: first byte, end, that bin. */
export function fillZeroBins(
  histogram: usize,
  slotBytes: usize,
  totalsAt: usize,
  columns: usize,
  count: i32,
): void {
  for (let lane = histogram; lane < histogram + slotBytes; lane += 16) {
    const totals = v128.load(lane + totalsAt);
    for (let column = columns; column < columns + usize(count) * 12; column += 12) {
      let rest = totals;
      const end = lane + load<u32>(column, 4);
      for (let bin = lane + load<u32>(column); bin < end; bin += slotBytes)
        rest = f64x2.sub(rest, v128.load(bin));
      v128.store(lane + load<u32>(column, 8), rest);
    }
  }
}

export function addHistogram(target: usize, other: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) add(target + at, v128.load(other + at));
}

export function subtractHistogram(target: usize, other: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(target + at, f64x2.sub(v128.load(target + at), v128.load(other + at)));
}
