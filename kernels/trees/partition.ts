import { intAt } from '../arrays';

/**
 * Keeps the rows whose byte in `column` goes left at the start of `rows`, and gives their number. The others go to
 * `right`. Writing to both and counting one avoids a branch that no processor can predict.
 */
export function splitRows(rows: usize, count: i32, column: usize, goesLeft: usize, right: usize): i32 {
  let left = rows;
  const end = rows + (usize(count) << 2);
  let at = rows;
  // Four rows' loads come before their stores, whose addresses are known only late.
  for (; at + 12 < end; at += 16) {
    const row0 = load<u32>(at);
    const row1 = load<u32>(at, 4);
    const row2 = load<u32>(at, 8);
    const row3 = load<u32>(at, 12);
    const step0 = stepOf(row0, column, goesLeft);
    const step1 = step0 + stepOf(row1, column, goesLeft);
    const step2 = step1 + stepOf(row2, column, goesLeft);
    const step3 = step2 + stepOf(row3, column, goesLeft);
    store<u32>(left, row0);
    store<u32>(right, row0);
    store<u32>(left + step0, row1);
    store<u32>(right - step0, row1, 4);
    store<u32>(left + step1, row2);
    store<u32>(right - step1, row2, 8);
    store<u32>(left + step2, row3);
    store<u32>(right - step2, row3, 12);
    left += step3;
    right += 16 - step3;
  }
  for (; at < end; at += 4) {
    const row = load<u32>(at);
    const step = stepOf(row, column, goesLeft);
    store<u32>(left, row);
    store<u32>(right, row);
    left += step;
    right += 4 - step;
  }
  return i32((left - rows) >> 2);
}

function stepOf(row: u32, column: usize, goesLeft: usize): usize {
  return usize(load<u8>(goesLeft + usize(load<u8>(column + row)))) << 2;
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
      let cell = source + tile * columns + column;
      let at = target + column * rows + tile;
      const last = at + end - tile;
      for (; at + 3 < last; at += 4, cell += 4 * columns) {
        const low = u32(load<u8>(cell)) | (u32(load<u8>(cell + columns)) << 8);
        const high = u32(load<u8>(cell + 2 * columns)) | (u32(load<u8>(cell + 3 * columns)) << 8);
        store<u32>(at, low | (high << 16));
      }
      for (; at < last; at++, cell += columns) store<u8>(at, load<u8>(cell));
    }
  }
}
