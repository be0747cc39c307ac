// Reference implementation: markOutside in shared/data/sql/engine/filter.ts.

/** NaN is above every other number, as in Spark. `count` is rounded up to a multiple of two. */
export function markOutside(count: i32, low: f64, high: f64, values: usize, failed: usize): void {
  const tooHighFails = high === Infinity ? 0 : 0b11;
  for (let i: usize = 0; i < usize(count); i += 2) {
    const pair = v128.load(values + (i << 3));
    const tooHigh = ~i64x2.bitmask(f64x2.le(pair, f64x2.splat(high))) & tooHighFails;
    const outside = i64x2.bitmask(f64x2.lt(pair, f64x2.splat(low))) | tooHigh;
    store<u16>(failed + i, load<u16>(failed + i) | (outside & 1) | ((outside & 2) << 7));
  }
}
