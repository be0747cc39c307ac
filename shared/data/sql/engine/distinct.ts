import { NULL_CODE, type NumberColumn, type ScalarColumn, type StringColumn } from '../../table/column.ts';

/** Rows that hold the same values share a group. */
export interface Groups {
  groupOf: Int32Array;
  /** One row of each group. */
  firstRows: number[];
}

/** A table indexed by value beats a Map while it isn't much longer than the column. */
const fitsTable = (size: number, rows: number): boolean => size <= 4 * rows + 256;

export function groupRows(columns: readonly ScalarColumn[]): Groups {
  return columns
    .map((column) =>
      column.type === 'string' ? groupCodes(column.codes, column.dictionary.size) : groupNumbers(column),
    )
    .reduce((a, b) => {
      const width = b.firstRows.length;
      const pairs = new Float64Array(a.groupOf.length);
      for (let row = 0; row < pairs.length; row++) pairs[row] = a.groupOf[row] * width + b.groupOf[row];
      return groupNumbers({ type: 'double', values: pairs });
    });
}

/** For null and then each entry, a row that holds it, or -1. */
export function rowOfEachCode({ codes, dictionary }: StringColumn): Int32Array {
  const rows = new Int32Array(dictionary.size + 1).fill(-1);
  for (let row = 0; row < codes.length; row++) rows[codes[row] - NULL_CODE] = row;
  return rows;
}

function groupCodes(
  codes: Int32Array,
  size: number,
  groupOf: Int32Array = new Int32Array(codes.length),
): Groups {
  if (!fitsTable(size, codes.length)) return groupByMap({ type: 'double', values: Float64Array.from(codes) });
  const groups = new Int32Array(size + 1).fill(-1);
  const firstRows: number[] = [];
  for (let row = 0; row < codes.length; row++) {
    const slot = codes[row] - NULL_CODE;
    if (groups[slot] < 0) groups[slot] = firstRows.push(row) - 1;
    groupOf[row] = groups[slot];
  }
  return { groupOf, firstRows };
}

function groupNumbers(column: NumberColumn): Groups {
  const { values, nulls } = column;
  const codes = new Int32Array(values.length);
  let low = 2 ** 31;
  let high = -low;
  for (let row = 0; row < values.length; row++) {
    if (nulls?.[row] === 1) continue;
    const code = values[row] | 0;
    if (code !== values[row] || (code === 0 && 1 / values[row] < 0)) return groupByMap(column);
    codes[row] = code;
    if (code < low) low = code;
    if (code > high) high = code;
  }
  if (!fitsTable(high - low, values.length)) return groupByMap(column);
  for (let row = 0; row < codes.length; row++) codes[row] = nulls?.[row] === 1 ? NULL_CODE : codes[row] - low;
  return groupCodes(codes, Math.max(0, high - low + 1), codes);
}

function groupByMap({ values, nulls }: NumberColumn): Groups {
  const groups = new Map<number | string, number>();
  const groupOf = new Int32Array(values.length);
  const firstRows: number[] = [];
  for (let row = 0; row < values.length; row++) {
    // A Map takes -0 for 0, but they print differently.
    const key = nulls?.[row] === 1 ? 'null' : Object.is(values[row], -0) ? '-0' : values[row];
    let group = groups.get(key);
    if (group === undefined) {
      group = firstRows.push(row) - 1;
      groups.set(key, group);
    }
    groupOf[row] = group;
  }
  return { groupOf, firstRows };
}
