import { type Column, NULL_CODE, type StringColumn } from './column.ts';

export function takeRows<Taken extends Column>(column: Taken, rows: Uint32Array): Taken;
export function takeRows(column: Column, rows: Uint32Array): Column {
  switch (column.type) {
    case 'string':
      return { type: 'string', codes: takeCodes(column.codes, rows), dictionary: column.dictionary };
    case 'tokens': {
      const { offsets, positions } = takeLists(column.offsets, rows);
      return { ...column, offsets, codes: takeCodes(column.codes, positions) };
    }
    case 'vector': {
      const { offsets, positions } = takeLists(column.offsets, rows);
      const indices = takeCodes(column.indices, positions);
      const nulls = column.nulls && { nulls: takeFlags(column.nulls, rows) };
      return { ...column, offsets, indices, values: takeValues(column.values, positions), ...nulls };
    }
    default:
      return {
        type: column.type,
        values: takeValues(column.values, rows),
        nulls: column.nulls && takeFlags(column.nulls, rows),
      };
  }
}

/** A dictionary this much shorter than its column isn't worth a pass over the rows. */
const ROWS_PER_HARMLESS_ENTRY = 256;

/** The same values without the bulk of the dictionary entries that no row uses. */
export function dropUnusedEntries(column: StringColumn): StringColumn {
  if (column.dictionary.size * ROWS_PER_HARMLESS_ENTRY <= column.codes.length) return column;
  const renumbered = new Int32Array(column.dictionary.size).fill(NULL_CODE);
  const used: number[] = [];
  const codes = new Int32Array(column.codes.length);
  for (let row = 0; row < codes.length; row++) {
    const code = column.codes[row];
    if (code !== NULL_CODE && renumbered[code] === NULL_CODE) renumbered[code] = used.push(code) - 1;
    codes[row] = code === NULL_CODE ? NULL_CODE : renumbered[code];
  }
  if (used.length === column.dictionary.size) return column;
  return { type: 'string', codes, dictionary: column.dictionary.pick(used) };
}

// One loop for each array type: a shared one would be polymorphic and several times slower.
export function takeValues(values: Float64Array, rows: Uint32Array): Float64Array {
  const taken = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken;
}

export function takeCodes(codes: Int32Array, rows: Uint32Array): Int32Array {
  const taken = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = codes[rows[i]];
  return taken;
}

function takeFlags(flags: Uint8Array, rows: Uint32Array): Uint8Array {
  const taken = new Uint8Array(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = flags[rows[i]];
  return taken;
}

export function takeLists(
  from: Uint32Array,
  rows: Uint32Array,
): { offsets: Uint32Array; positions: Uint32Array } {
  const offsets = new Uint32Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++) offsets[i + 1] = offsets[i] + from[rows[i] + 1] - from[rows[i]];
  const positions = new Uint32Array(offsets[rows.length]);
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let position = from[rows[i]]; position < from[rows[i] + 1]; position++) positions[at++] = position;
  }
  return { offsets, positions };
}
