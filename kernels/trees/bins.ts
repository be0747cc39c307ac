// A dense column's range is cut into equal cells, most of which hold at most two of its bounds. A value's cell tells
// the first bin that it may be in, which saves most of a binary search.
import { doubleAt, intAt } from '../arrays';

const CELLS = 1024;
// A guide, one for each dense column, in bytes from its start.
const ORIGIN = 0;
const SCALE = 8;
const BOUNDS = 16;
const LAST_BIN = 20;
const IS_CATEGORICAL = 24;
const FIRST_BINS = 32;
/** As GUIDE_BYTES in shared/ml/trees/bin-rows.ts. */
const GUIDE_BYTES = 1088;

/** Never lower for a larger value, whatever the rounding. 0 for NaN. */
function cellOf(guide: usize, value: f64): usize {
  const cell = f64x2.splat((value - load<f64>(guide, ORIGIN)) * load<f64>(guide, SCALE));
  const clamped = f64x2.pmin(f64x2.pmax(f64x2.splat(0), cell), f64x2.splat(CELLS - 1));
  // Adding 2⁵² leaves the nearest whole number in the low bits.
  return usize(i32x4.extract_lane(f64x2.add(clamped, f64x2.splat(4503599627370496.0)), 0));
}

/** `guide` is zeroed. `bounds` has one for each bin up to `lastBin`, of which the first `cuts` are of ordinary size. */
export function writeGuide(guide: usize, bounds: usize, cuts: i32, lastBin: i32, isCategorical: i32): void {
  const range = doubleAt(bounds, max(0, cuts - 1)) - doubleAt(bounds, 0);
  store<f64>(guide, doubleAt(bounds, 0), ORIGIN);
  store<f64>(guide, range > 1e-300 ? f64(CELLS - 1) / range : 0, SCALE);
  store<usize>(guide, bounds, BOUNDS);
  store<i32>(guide, lastBin, LAST_BIN);
  store<i32>(guide, isCategorical, IS_CATEGORICAL);
  let cell: usize = 0;
  for (let cut = 0; cut <= cuts; cut++) {
    const own = cut < cuts ? cellOf(guide, doubleAt(bounds, cut)) : CELLS;
    for (; cell <= own; cell++) store<u8>(guide + cell, cut, FIRST_BINS);
  }
}

/** Writes the bins of each row's dense columns. `offsets` count from `firstEntry`, and `columns` is by feature. */
export function binDense(
  rows: i32,
  offsets: usize,
  firstEntry: i32,
  indices: usize,
  values: usize,
  columns: usize,
  denseColumns: u32,
  guides: usize,
  zeroBins: usize,
  bytes: usize,
): void {
  for (let row = 0; row < rows; row++) {
    const own = bytes + usize(row) * denseColumns;
    for (let at: usize = 0; at < denseColumns; at += 16) v128.store(own + at, v128.load(zeroBins + at));
    const end = intAt(offsets, row + 1) - firstEntry;
    for (let entry = intAt(offsets, row) - firstEntry; entry < end; entry++) {
      const column = u32(intAt(columns, intAt(indices, entry)));
      if (column < denseColumns)
        store<u8>(own + column, binOf(guides + column * GUIDE_BYTES, doubleAt(values, entry)));
    }
  }
}

function binOf(guide: usize, value: f64): i32 {
  const bounds = load<usize>(guide, BOUNDS);
  const cell = guide + cellOf(guide, value);
  let bin = i32(load<u8>(cell, FIRST_BINS));
  bin += i32(doubleAt(bounds, bin) < value);
  bin += i32(doubleAt(bounds, bin) < value);
  if (doubleAt(bounds, bin) < value) {
    for (
      let candidates = i32(load<u8>(cell, FIRST_BINS + 1)) - bin + 1;
      candidates > 1;
      candidates -= candidates >> 1
    )
      bin += (candidates >> 1) & -i32(doubleAt(bounds, bin + (candidates >> 1) - 1) < value);
  }
  const isBinned = load<i32>(guide, IS_CATEGORICAL)
    ? doubleAt(bounds, bin) === value
    : value <= f64.MAX_VALUE;
  return isBinned ? bin : load<i32>(guide, LAST_BIN);
}
