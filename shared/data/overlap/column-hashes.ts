// The hashes behind row keys. Versions store them: a change here needs a new TRAINING_ROWS_FORMAT.

import { mix } from '../prepare/draw.ts';
import { type NumberColumn, nameKey, type VectorColumn } from '../table/column.ts';
import type { Utf8Spans } from '../table/dictionary.ts';
import type { Table } from '../table/table.ts';

export const ODD = 0x9e37_79b1 | 0;
/** Text is hashed in four lanes of four bytes, which the processor works on side by side. */
const BLOCK_BYTES = 16;

const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);

/** Each row's sum of the hashes of its values. Null, NaN and empty text add nothing, since formats turn one into another. */
export function hashColumns({ rows, columns }: Table): Int32Array {
  const sums = new Int32Array(rows);
  for (const [name, column] of columns) {
    const seed = hashText(nameKey(name));
    if (column.type === 'tokens') throw new Error('No source has a column of tokens');
    if (column.type === 'vector') addVectors(sums, column, seed);
    else if (column.type === 'string')
      addCodes(sums, column.codes, hashEntries(column.dictionary.spans(), seed));
    // Single precision is all that some formats keep.
    else if (column.type === 'double' || column.type === 'float') addSingles(sums, withNaN(column), seed);
    else addDoubles(sums, withNaN(column), seed);
  }
  return sums;
}

export function hashText(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = mix(hash + text.charCodeAt(at) + 1);
  return hash;
}

function withNaN({ values, nulls }: NumberColumn): Float64Array {
  if (!nulls) return values;
  const blanked = values.slice();
  for (let row = 0; row < nulls.length; row++) if (nulls[row]) blanked[row] = Number.NaN;
  return blanked;
}

function addSingles(sums: Int32Array, values: Float64Array, seed: number): void {
  for (let row = 0; row < sums.length; row++) {
    // Adding zero turns -0 into 0.
    single[0] = values[row] + 0;
    if (!Number.isNaN(values[row])) sums[row] += mix(singleBits[0] ^ seed);
  }
}

function addDoubles(sums: Int32Array, values: Float64Array, seed: number): void {
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  for (let row = 0; row < sums.length; row++) {
    // The factor turns -0 into 0.
    const high = Math.imul(words[2 * row + 1], +(values[row] !== 0));
    if (!Number.isNaN(values[row])) sums[row] += mix(mix(words[2 * row]) ^ high ^ seed);
  }
}

function addCodes(sums: Int32Array, codes: Int32Array, hashes: Int32Array): void {
  for (let row = 0; row < sums.length; row++) sums[row] += hashes[codes[row] + 1];
}

function addVectors(sums: Int32Array, { offsets, indices, values }: VectorColumn, seed: number): void {
  for (let row = 0; row < sums.length; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      single[0] = values[at];
      if (values[at]) sums[row] += mix(singleBits[0] ^ mix(seed + indices[at]));
    }
  }
}

/** By code + 1, so that null has a place. */
function hashEntries({ bytes, starts, ends }: Utf8Spans, seed: number): Int32Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const hashes = new Int32Array(starts.length + 1);
  for (let code = 0; code < starts.length; code++)
    if (starts[code] < ends[code]) hashes[code + 1] = hashBytes(view, starts[code], ends[code], seed | 1);
  return hashes;
}

function hashBytes(view: DataView, start: number, end: number, seed: number): number {
  let a = (seed + end - start) | 0;
  let b = (a + (seed << 1)) | 0;
  let c = (b + (seed << 1)) | 0;
  let d = (c + (seed << 1)) | 0;
  let at = start;
  for (; end - at > BLOCK_BYTES; at += BLOCK_BYTES) {
    a = stir(a ^ view.getInt32(at, true));
    b = stir(b ^ view.getInt32(at + 4, true));
    c = stir(c ^ view.getInt32(at + 8, true));
    d = stir(d ^ view.getInt32(at + 12, true));
  }
  const first = endLane(a, view, at, end) + endLane(b, view, at + 4, end);
  return (first + endLane(c, view, at + 8, end) + endLane(d, view, at + 12, end)) | 0;
}

function stir(lane: number): number {
  const product = Math.imul(lane, ODD);
  return product ^ (product >>> 15);
}

/** Takes in the lane's last four bytes, of which those past `end` count as zeros. */
function endLane(lane: number, view: DataView, at: number, end: number): number {
  let word = 0;
  for (let byte = Math.min(at + 4, end) - 1; byte >= at; byte--) word = (word << 8) | view.getUint8(byte);
  return mix(mix(lane) ^ word);
}
