import { intAt } from '../arrays';

/**
 * Keeps the rows whose byte in `column` goes left at the start of `rows`, and gives their number. The others go to
 * `right`. Writing to both and counting one avoids a branch that no processor can predict.
 */
export function splitRows(rows: usize, count: i32, column: usize, goesLeft: usize, right: usize): i32 {
  let left = rows;
  const end = rows + (usize(count) << 2);
  for (let at = rows; at < end; at += 4) {
    const row = load<u32>(at);
    const step = usize(load<u8>(goesLeft + usize(load<u8>(column + row)))) << 2;
    store<u32>(left, row);
    store<u32>(right, row);
    left += step;
    right += 4 - step;
  }
  return i32((left - rows) >> 2);
}

/** Writes to `marks`, for each of a sparse column's entries, whether it parts from the rows with 0. */
export function markRows(
  rows: usize,
  bins: usize,
  count: i32,
  goesLeft: usize,
  zeroGoesLeft: i32,
  marks: usize,
  mask: i32,
): void {
  for (let i = 0; i < count; i++)
    store<u8>(
      marks + usize(intAt(rows, i)),
      (load<u8>(goesLeft + usize(intAt(bins, i))) ^ zeroGoesLeft) & mask,
    );
}

/** The two may overlap. */
export function copyRows(target: usize, source: usize, count: i32): void {
  memory.copy(target, source, usize(count) << 2);
}

const TILE_ROWS: usize = 512;

/** Copies rows `from..to` of a row-major matrix into a column-major one. */
export function transposeBytes(
  source: usize,
  target: usize,
  rows: usize,
  columns: usize,
  from: usize,
  to: usize,
): void {
  for (let tile = from; tile < to; tile += TILE_ROWS) {
    const end = min(to, tile + TILE_ROWS);
    for (let column: usize = 0; column < columns; column++) {
      for (let row = tile; row < end; row++)
        store<u8>(target + column * rows + row, load<u8>(source + row * columns + column));
    }
  }
}
