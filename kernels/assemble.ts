// Reference implementation: sweep in shared/stages/vector/assemble.ts, for numbers and levels.
import { doubleAt, intAt, setDouble, setInt } from './arrays';

/**
 * Appends `rows` rows to a vector that has `total` entries so far, and writes where each ends. `columns` holds
 * `stride` values for each part, and `levels` how many levels the part has, or −1 for a number.
 */
export function assembleRows(
  rows: i32,
  total: i32,
  parts: i32,
  stride: i32,
  levels: usize,
  columns: usize,
  ends: usize,
  indices: usize,
  values: usize,
): i32 {
  let next = 0;
  for (let row = 0; row < rows; row++) {
    for (let part = 0, first = 0; part < parts; part++) {
      const value = doubleAt(columns, part * stride + row);
      const size = intAt(levels, part);
      if (size < 0) {
        setInt(indices, next, first++);
        setDouble(values, next, value);
        next += i32(value !== 0);
      } else {
        setInt(indices, next, first + i32(value));
        setDouble(values, next, 1);
        next += i32(u32(i32(value)) < u32(size));
        first += size;
      }
    }
    setInt(ends, row, total + next);
  }
  return next;
}
