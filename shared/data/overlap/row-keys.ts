// Rows are known by hashes of their values, which no file name, order, shard or format changes.
// Versions store these hashes: a change here or in kernels/row-keys.ts needs a new TRAINING_ROWS_FORMAT.

import { copyBytes } from '../../bytes.ts';
import { addressOf, workspace } from '../../engine/wasm/workspace.ts';
import { sum } from '../../sum.ts';
import { mix } from '../prepare/draw.ts';
import { type Column, nameKey, type StringColumn, type VectorColumn } from '../table/column.ts';
import type { Table } from '../table/table.ts';

export const KEY_RANGE = 2 ** 32;
const BANDS = 4;
/** A block stays in the processor's cache. */
const BLOCK_ROWS = 8192;
const BLOCK_BYTES = 262_144;

export interface KeyedRows {
  rows: Uint32Array;
  /**
   * The first key is of all a row's columns. Each of the others leaves out one band of columns, so that a row is
   * still known after a correction.
   */
  keys: Uint32Array[];
  /** Of all rows, in any order. */
  checksum: number;
}

/** The columns behind each key. */
export function keyColumns(names: readonly string[]): (readonly string[])[] {
  const bands = bandsOf(names);
  if (bands.length === 1) return bands;
  return [names, ...bands.map((band) => names.filter((name) => !band.includes(name)))];
}

export function rowKeys(table: Table): Uint32Array[] {
  return keyRows(table, Array(keyColumns(table.names).length).fill(KEY_RANGE)).keys;
}

/** The rows of which any key is below its limit. `others` has columns that only the checksum covers. */
export function keyRows(table: Table, limits: readonly number[], others?: Table): KeyedRows {
  // Before the workspace is taken, as hashing text takes it too.
  const adders = [
    others?.columns.map(([name, column]) => adderOf(name, column)) ?? [],
    ...bandsOf(table.names).map((band) => band.map((name) => adderOf(name, table.column(name)))),
  ];
  const block = blockWorkspace();
  const { sums, highest, selected, checksum } = block.arrays;
  highest.fill(0).set(limits.map((limit) => limit - 1));
  checksum.fill(0);
  const rows: number[] = [];
  const keys = limits.map((): number[] => []);
  const stored = new Uint32Array(sums.buffer, sums.byteOffset, sums.length);
  for (let first = 0; first < table.rows; first += BLOCK_ROWS) {
    const count = Math.min(BLOCK_ROWS, table.rows - first);
    sums.fill(0);
    for (const [at, band] of adders.entries())
      for (const add of band) add(sums.subarray(at * BLOCK_ROWS, at * BLOCK_ROWS + count), first, block);
    const found = block.kernels.selectKeys(
      count,
      BLOCK_ROWS,
      ...[sums, highest, selected, checksum].map(addressOf),
    );
    for (let i = 0; i < found; i++) {
      rows.push(first + selected[i]);
      for (let at = 0; at < keys.length; at++) keys[at].push(stored[at * BLOCK_ROWS + selected[i]]);
    }
  }
  return {
    rows: new Uint32Array(rows),
    keys: keys.map((own) => new Uint32Array(own)),
    checksum: sum(checksum) | 0,
  };
}

export function hashText(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = mix(hash + text.charCodeAt(at) + 1);
  return hash;
}

function bandsOf(names: readonly string[]): string[][] {
  const sorted = names.toSorted((a, b) => (nameKey(a) < nameKey(b) ? -1 : 1));
  const count = Math.max(1, Math.min(BANDS, names.length));
  return Array.from({ length: count }, (_, band) => sorted.filter((_, at) => at % count === band));
}

const blockWorkspace = () =>
  workspace({
    values: [Float64Array, BLOCK_ROWS],
    sums: [Int32Array, (BANDS + 1) * BLOCK_ROWS],
    highest: [Uint32Array, BANDS + 1],
    selected: [Int32Array, BLOCK_ROWS],
    checksum: [Int32Array, 4],
  });

/** Adds a column's hashes to the sums of the rows from `first` on. */
type Adder = (sums: Int32Array, first: number, block: ReturnType<typeof blockWorkspace>) => void;

/** Null, NaN and empty text add nothing, since formats turn one into another. */
function adderOf(name: string, column: Column): Adder {
  const seed = hashText(nameKey(name));
  if (column.type === 'tokens') throw new Error('No source has a column of tokens');
  if (column.type === 'vector') return (sums, first) => addVectors(sums, first, column, seed);
  if (column.type === 'string') {
    const hashes = hashDictionary(column, seed);
    return (sums, first) => addCodes(sums, column.codes.subarray(first), hashes);
  }
  // Single precision is all that some formats keep.
  const isSingle = Number(column.type === 'double' || column.type === 'float');
  return (sums, first, { kernels, arrays: { values } }) => {
    copyBytes(column.values.subarray(first, first + sums.length), values);
    if (column.nulls) blankNulls(values, column.nulls.subarray(first, first + sums.length));
    kernels.addNumberHashes(sums.length, seed, isSingle, addressOf(values), addressOf(sums));
  };
}

function blankNulls(values: Float64Array, nulls: Uint8Array): void {
  for (let row = 0; row < nulls.length; row++) if (nulls[row]) values[row] = Number.NaN;
}

function addCodes(sums: Int32Array, codes: Int32Array, hashes: Int32Array): void {
  for (let row = 0; row < sums.length; row++) sums[row] += hashes[codes[row] + 1];
}

/** By code + 1, so that null has a place. */
function hashDictionary({ dictionary }: StringColumn, seed: number): Int32Array {
  const { bytes, offsets } = dictionary.utf8();
  const hashes = new Int32Array(dictionary.size + 1);
  for (let first = 0, end = 1; first < dictionary.size; first = end++) {
    while (end < dictionary.size && offsets[end + 1] - offsets[first] <= BLOCK_BYTES) end++;
    const texts = bytes.subarray(offsets[first], offsets[end]);
    const { kernels, arrays } = workspace({
      offsets: [Int32Array, end - first + 1],
      texts: [Uint8Array, texts.length],
      hashes: [Int32Array, end - first],
    });
    arrays.offsets.set(offsets.subarray(first, end + 1));
    copyBytes(texts, arrays.texts);
    kernels.hashTexts(end - first, seed, ...[arrays.offsets, arrays.texts, arrays.hashes].map(addressOf));
    hashes.set(arrays.hashes, first + 1);
  }
  return hashes;
}

const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);

function addVectors(
  sums: Int32Array,
  first: number,
  { offsets, indices, values }: VectorColumn,
  seed: number,
): void {
  for (let row = 0; row < sums.length; row++) {
    let hash = 0;
    for (let at = offsets[first + row]; at < offsets[first + row + 1]; at++) {
      single[0] = values[at];
      if (values[at]) hash = (hash + mix(singleBits[0] ^ mix(seed + indices[at]))) | 0;
    }
    sums[row] += hash;
  }
}
