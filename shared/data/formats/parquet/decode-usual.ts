// Decodes the usual chunks with our own kernels, and declines whatever is unusual or unsound. parquet-wasm is slow
// to load, and when its memory grows V8 adds a check to every typed-array access, which costs a run a tenth.
import { addressOf, type Kernels, workspace } from '../../../engine/wasm/workspace.ts';
import type { Leaf } from './schema.ts';
import type { StoredValues } from './stored-values.ts';
import type { UsualPage } from './usual-pages.ts';

const MOST_ROWS = 2 ** 22;
const MOST_WIDTH = 16;
const MOST_INDEX_BITS = 31;
const LENGTH_BYTES = 4;

type Space = ReturnType<typeof spaceFor>;

/** The values lie in the kernels' memory, and are good until its next use. Text must have a dictionary. */
export function decodeUsual(
  column: Leaf,
  pages: readonly UsualPage[],
  rows: number,
): StoredValues | undefined {
  const dictionary = pages[0]?.kind === 'dictionary' ? pages[0] : undefined;
  const dataPages = pages.slice(dictionary ? 1 : 0);
  const isText = column.physical === 'bytes' && column.meaning.kind !== 'decimal';
  const width = isText ? Int32Array.BYTES_PER_ELEMENT : column.width;
  if (column.physical === 'boolean' || !(width > 0 && width <= MOST_WIDTH) || rows > MOST_ROWS)
    return undefined;
  if (dataPages.reduce((total, { count }) => total + count, 0) !== rows) return undefined;
  if (dataPages.some(({ kind }) => (kind === 'indices' ? !dictionary : isText))) return undefined;

  const space = spaceFor(pages, dictionary?.size ?? 0, rows, width);
  const { kernels, arrays } = space;
  if (dictionary && !inflate(dictionary, arrays.entries, space)) return undefined;
  const entries = isText && dictionary ? textEntries(arrays.entries, dictionary.count) : undefined;
  if (dictionary && (isText ? !entries : dictionary.count * width !== dictionary.size)) return undefined;

  let row = 0;
  let present = 0;
  for (const page of dataPages) {
    const body = inflate(page, arrays.page, space);
    const values = body && readFlags(page, body, column.level, arrays.flags.subarray(row), kernels);
    if (!values || (page.nulls !== undefined && page.nulls !== page.count - values.count)) return undefined;
    const { bytes, count } = values;
    const target = addressOf(arrays.present) + present * width;
    if (page.kind === 'plain') {
      if (bytes.length !== count * width) return undefined;
      arrays.present.set(bytes, present * width);
    } else if (count > 0) {
      const indices = isText ? target : addressOf(arrays.indices);
      if (bytes[0] > MOST_INDEX_BITS || unpackRuns(bytes.subarray(1), bytes[0], count, indices, kernels) < 0)
        return undefined;
      const size = dictionary?.count ?? 0;
      if (!isText && !kernels.lookUpEntries(count, indices, size, width, addressOf(arrays.entries), target))
        return undefined;
    }
    row += page.count;
    present += count;
  }
  if (present === rows) return { length: rows, data: arrays.present, entries };
  return { length: rows, ...withNulls(present, width, space), entries };
}

function spaceFor(pages: readonly UsualPage[], entryBytes: number, rows: number, width: number) {
  return workspace({
    stored: [Uint8Array, pages.reduce((most, { body }) => Math.max(most, body.length), 0)],
    page: [Uint8Array, pages.reduce((most, { size }) => Math.max(most, size), 0)],
    entries: [Uint8Array, entryBytes],
    flags: [Int32Array, rows],
    indices: [Int32Array, rows],
    present: [Uint8Array, rows * width],
    spread: [Uint8Array, rows * width],
  });
}

function inflate(page: UsualPage, target: Uint8Array, { kernels, arrays }: Space): Uint8Array | undefined {
  const { body, size, isCompressed, flagBytes = 0 } = page;
  target.set(isCompressed ? body.subarray(0, flagBytes) : body);
  if (!isCompressed) return target.subarray(0, size);
  arrays.stored.set(body);
  const [from, to] = [arrays.stored, target].map(addressOf);
  const isSound = kernels.unsnappy(from + flagBytes, from + body.length, to + flagBytes, size - flagBytes);
  return isSound ? target.subarray(0, size) : undefined;
}

/** Writes 0 for each null row and 1 for the others, and gives the number and the bytes of their values. */
function readFlags(page: UsualPage, body: Uint8Array, level: number, flags: Int32Array, kernels: Kernels) {
  if (level === 0) return { count: page.count, bytes: body.subarray(page.flagBytes) };
  const start = page.flagBytes === undefined ? LENGTH_BYTES : 0;
  const end = start + (page.flagBytes ?? lengthAt(body, 0));
  if (end > body.length) return undefined;
  const bits = 32 - Math.clz32(level);
  let count = unpackRuns(body.subarray(start, end), bits, page.count, addressOf(flags), kernels);
  if (count > 0 && level > 1) count = flagLevel(flags.subarray(0, page.count), level);
  return count < 0 ? undefined : { count, bytes: body.subarray(end) };
}

/** A struct's field has a value only where every level of its path is there. */
function flagLevel(levels: Int32Array, level: number): number {
  let count = 0;
  for (let row = 0; row < levels.length; row++) {
    levels[row] = Number(levels[row] === level);
    count += levels[row];
  }
  return count;
}

function unpackRuns(runs: Uint8Array, bits: number, count: number, target: number, kernels: Kernels): number {
  return kernels.unpackRuns(addressOf(runs), addressOf(runs) + runs.length, bits, count, target);
}

function lengthAt(bytes: Uint8Array, at: number): number {
  return (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;
}

/** Closes up the entries, each of which follows its length. */
function textEntries(bytes: Uint8Array, length: number): StoredValues | undefined {
  if (length * LENGTH_BYTES > bytes.length) return undefined;
  const offsets = new Uint32Array(length + 1);
  let at = 0;
  for (let entry = 0; entry < length; entry++) {
    const start = at + LENGTH_BYTES;
    at = start + lengthAt(bytes, at);
    if (at > bytes.length) return undefined;
    bytes.copyWithin(offsets[entry], start, at);
    offsets[entry + 1] = offsets[entry] + at - start;
  }
  return at === bytes.length ? { length, offsets, data: bytes.subarray(0, offsets[length]) } : undefined;
}

/** Moves each value to its row. Null rows get zeros. */
function withNulls(present: number, width: number, { kernels, arrays }: Space) {
  const { flags, indices, spread } = arrays;
  const validity = new Uint8Array(Math.ceil(flags.length / 8));
  placeRows(flags, present, indices, validity);
  arrays.present.fill(0, present * width, (present + 1) * width);
  const [from, to] = [arrays.present, spread].map(addressOf);
  kernels.lookUpEntries(flags.length, addressOf(indices), present + 1, width, from, to);
  return { validity, data: spread };
}

function placeRows(flags: Int32Array, nullPlace: number, places: Int32Array, validity: Uint8Array): void {
  for (let row = 0, next = 0; row < flags.length; row++) {
    validity[row >> 3] |= flags[row] << (row & 7);
    places[row] = flags[row] === 1 ? next++ : nullPlace;
  }
}
