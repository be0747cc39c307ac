/** Writes bytes as doubles. `count` is rounded up to a multiple of four. */
export function widenBytes(count: i32, bytes: usize, doubles: usize): void {
  for (let i: usize = 0; i < usize(count); i += 4) {
    const four = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(bytes + i)));
    v128.store(doubles + (i << 3), f64x2.convert_low_i32x4_s(four));
    v128.store(doubles + (i << 3), f64x2.convert_low_i32x4_s(v128.shuffle<i64>(four, four, 1, 1)), 16);
  }
}
