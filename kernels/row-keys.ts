// The hashes behind shared/data/overlap/row-keys.ts. Counts of rows are rounded up to a multiple of four.
import { intAt, setInt } from './arrays';
import { avalanche } from './murmur3';

const ODD: i32 = 0x9e3779b1;

/** Adds each value's hash to its row's sum, and nothing for NaN. `isSingle` rounds to single precision first. */
export function addNumberHashes(count: i32, seed: i32, isSingle: bool, values: usize, sums: usize): void {
  const zero = f64x2.splat(0);
  for (let i: usize = 0; i < usize(count); i += 4) {
    // Adding zero turns -0 into 0.
    const a = f64x2.add(v128.load(values + (i << 3)), zero);
    const b = f64x2.add(v128.load(values + (i << 3), 16), zero);
    const bits = isSingle
      ? v128.shuffle<i32>(f32x4.demote_f64x2_zero(a), f32x4.demote_f64x2_zero(b), 0, 1, 4, 5)
      : v128.xor(avalanche(v128.shuffle<i32>(a, b, 0, 2, 4, 6)), v128.shuffle<i32>(a, b, 1, 3, 5, 7));
    const isNumber = v128.shuffle<i32>(f64x2.eq(a, a), f64x2.eq(b, b), 0, 2, 4, 6);
    const hashes = v128.and(avalanche(v128.xor(bits, i32x4.splat(seed))), isNumber);
    v128.store(sums + (i << 2), i32x4.add(v128.load(sums + (i << 2)), hashes));
  }
}

/** `bytes` begins at the first of `offsets`. Empty text hashes to 0. */
export function hashTexts(count: i32, seed: i32, offsets: usize, bytes: usize, hashes: usize): void {
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const seeds = i32x4.mul(i32x4(1, 3, 5, 7), i32x4.splat(seed | 1));
  for (let text = 0; text < count; text++) {
    const length = intAt(offsets, text + 1) - intAt(offsets, text);
    let at = bytes + usize(intAt(offsets, text) - intAt(offsets, 0));
    let lanes = i32x4.add(seeds, i32x4.splat(length));
    let left = length;
    for (; left > 16; left -= 16, at += 16) {
      const product = i32x4.mul(v128.xor(lanes, v128.load(at)), i32x4.splat(ODD));
      lanes = v128.xor(product, i32x4.shr_u(product, 15));
    }
    const last = v128.and(v128.load(at), i8x16.lt_s(places, i8x16.splat(i8(left))));
    const mixed = avalanche(v128.xor(avalanche(lanes), last));
    const halves = i32x4.add(mixed, v128.shuffle<i32>(mixed, mixed, 2, 3, 0, 1));
    setInt(hashes, text, length === 0 ? 0 : i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1));
  }
}

/**
 * `sums` holds a factor and four bands for each row, `stride` rows apart. Turns them into the whole key and the four
 * keys that each leave a band out, lists the rows where any is at most its `highest`, and returns their number.
 * Adds each whole key times its factor to the four lanes of `checksum`.
 */
export function selectKeys(
  count: i32,
  stride: i32,
  sums: usize,
  highest: usize,
  rows: usize,
  checksum: usize,
): i32 {
  const step = usize(stride) << 2;
  let selected = 0;
  for (let row = 0; row < count; row += 4) {
    const at = sums + (usize(row) << 2);
    const isRow = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count - row));
    let whole = i32x4.splat(ODD);
    for (let band: usize = 1; band <= 4; band++) whole = i32x4.add(whole, v128.load(at + band * step));
    const products = i32x4.mul(whole, v128.or(v128.load(at), i32x4.splat(1)));
    v128.store(checksum, i32x4.add(v128.load(checksum), v128.and(products, isRow)));
    v128.store(at, whole);
    let isLow = i32x4.le_u(whole, v128.load32_splat(highest));
    for (let band: usize = 1; band <= 4; band++) {
      const key = i32x4.sub(whole, v128.load(at + band * step));
      v128.store(at + band * step, key);
      isLow = v128.or(isLow, i32x4.le_u(key, v128.load32_splat(highest + (band << 2))));
    }
    for (let lanes = i32x4.bitmask(v128.and(isLow, isRow)); lanes !== 0; lanes &= lanes - 1)
      setInt(rows, selected++, row + ctz(lanes));
  }
  return selected;
}
