// Reference implementation: hashRows in shared/data/prepare/draw.ts, for rows without copies.
import { avalanche } from './murmur3';

/** Added to a whole number below it, this leaves the number in the double's low bits. */
const SHIFT: f64 = 4_503_599_627_370_496;
const HIGH_BITS = 0xfffff;

/** `count` is rounded up to a multiple of four. */
export function hashRows(count: i32, first: i32, second: i32, rowNumbers: usize, draws: usize): void {
  for (let i: usize = 0; i < usize(count); i += 4) {
    const a = f64x2.add(v128.load(rowNumbers + (i << 3)), f64x2.splat(SHIFT));
    const b = f64x2.add(v128.load(rowNumbers + (i << 3), 16), f64x2.splat(SHIFT));
    const low = v128.shuffle<i32>(a, b, 0, 2, 4, 6);
    const high = v128.and(v128.shuffle<i32>(a, b, 1, 3, 5, 7), i32x4.splat(HIGH_BITS));
    const keyed = i32x4.add(
      avalanche(v128.xor(low, i32x4.splat(first))),
      i32x4.add(high, i32x4.splat(second)),
    );
    v128.store(draws + (i << 2), avalanche(avalanche(keyed)));
  }
}
