// A work blob: magic, format version, header length, a JSON header, then typed arrays on 8-byte boundaries.
// Arrays are written from and read into place, which neither JSON nor v8.serialize offers.

import { asBuffer } from '../../bytes.ts';
import type { Codec } from '../../engine/flow/work-store.ts';
import { sum } from '../../sum.ts';
import { denseIndices, denseSizeOf } from './dense-indices.ts';
import { Dictionary, spannedBytes, type Utf8Entries, type Utf8Spans } from './dictionary.ts';
import {
  ARRAY_TYPES,
  type ArrayTypeName,
  arrayTypeOf,
  narrowed,
  type TypedArray,
  type Unit,
  widened,
} from './narrow.ts';
import { type NamedColumn, Table } from './table.ts';

export const WORK_FORMAT_VERSION = 1;
const MAGIC = 0x4b57_4642;
const PREAMBLE_BYTES = 12;
const ALIGNMENT = 8;
/** A list of numbers this long, such as a wide model's coefficients, is too slow as JSON. */
const LONG_LIST = 256;
/** Text that fills this share of the bytes that it was read from is written with them, which saves gathering it. */
const MOSTLY_TEXT = 0.5;

type Tagged =
  | { $: 'array'; type: ArrayTypeName; storedAs: ArrayTypeName; unit?: Unit; offset: number; length: number }
  | { $: 'dense'; size: number; length: number }
  | { $: 'number'; text: string }
  | { $: 'list'; numbers: Tagged }
  | { $: 'map' | 'object'; entries: [string, unknown][] }
  | { $: 'dictionary'; entries: Utf8Entries }
  | { $: 'spans'; spans: Utf8Spans }
  | { $: 'table'; rows: number; columns: NamedColumn[] };

/** For JSON values that may also hold typed arrays, Maps, Tables, Dictionaries and non-finite numbers. */
export const codec: Codec = { encode: encodeValue, decode: decodeValue };

const padding = (length: number) => (ALIGNMENT - (length % ALIGNMENT)) % ALIGNMENT;

export function encodeValue(root: unknown, narrow: boolean): { parts: Uint8Array[]; heldBytes: number } {
  const arrays: Uint8Array[] = [];
  let offset = 0;
  // A view keeps all of its buffer in memory.
  const held = new Set<ArrayBufferLike>();
  const added = new Map<TypedArray, Tagged>();

  function addArray(array: TypedArray): Tagged {
    const known = added.get(array);
    if (known) return known;
    const size = denseSizeOf(array);
    if (size) return { $: 'dense', size, length: array.length };
    const { stored, unit } = narrow ? narrowed(array) : { stored: array };
    const tag: Tagged = {
      $: 'array',
      type: arrayTypeOf(array),
      storedAs: arrayTypeOf(stored),
      unit,
      offset,
      length: array.length,
    };
    arrays.push(new Uint8Array(stored.buffer, stored.byteOffset, stored.byteLength));
    if (padding(stored.byteLength) > 0) arrays.push(new Uint8Array(padding(stored.byteLength)));
    offset += stored.byteLength + padding(stored.byteLength);
    held.add(array.buffer);
    added.set(array, tag);
    return tag;
  }

  function tagDictionary(dictionary: Dictionary): unknown {
    const spans = !narrow && dictionary.isScattered && dictionary.spans();
    return spans && (added.has(spans.bytes) || spannedBytes(spans) >= MOSTLY_TEXT * spans.bytes.length)
      ? { $: 'spans', spans: tag(spans) }
      : { $: 'dictionary', entries: tag(dictionary.utf8()) };
  }

  function tag(value: unknown): unknown {
    if (typeof value === 'number' && !Number.isFinite(value)) return { $: 'number', text: String(value) };
    if (typeof value !== 'object' || value === null) return value;
    if (ArrayBuffer.isView(value)) return addArray(value as TypedArray);
    if (isLongNumberList(value)) return { $: 'list', numbers: addArray(new Float64Array(value)) };
    if (Array.isArray(value)) return value.map(tag);
    if (value instanceof Map) return { $: 'map', entries: tag([...value]) };
    if (value instanceof Dictionary) return tagDictionary(value);
    if (value instanceof Table) return { $: 'table', rows: value.rows, columns: tag(value.columns) };
    const entries = Object.entries(value).map(([key, member]) => [key, tag(member)]);
    return '$' in value ? { $: 'object', entries } : Object.fromEntries(entries);
  }

  const json = Buffer.from(JSON.stringify(tag(root) ?? null));
  const head = Buffer.alloc(PREAMBLE_BYTES + json.length + padding(PREAMBLE_BYTES + json.length));
  head.writeUInt32LE(MAGIC, 0);
  head.writeUInt32LE(WORK_FORMAT_VERSION, 4);
  head.writeUInt32LE(json.length, 8);
  json.copy(head, PREAMBLE_BYTES);
  const heldBytes = head.length + sum(Array.from(held, (buffer) => buffer.byteLength));
  return { parts: [head, ...arrays], heldBytes };
}

export function decodeValue(blob: Uint8Array): { value: unknown; heldBytes: number } {
  const bytes = asBuffer(blob.byteOffset % ALIGNMENT === 0 ? blob : new Uint8Array(blob));
  if (bytes.length < PREAMBLE_BYTES || bytes.readUInt32LE(0) !== MAGIC)
    throw new Error('A work blob is damaged');
  const version = bytes.readUInt32LE(4);
  if (version !== WORK_FORMAT_VERSION) {
    throw new Error(`A work blob has format ${version}; this release reads format ${WORK_FORMAT_VERSION}`);
  }
  const headerEnd = PREAMBLE_BYTES + bytes.readUInt32LE(8);
  const arraysStart = headerEnd + padding(headerEnd);
  let heldBytes = bytes.length;

  function untag(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(untag);
    if (!('$' in value)) return Object.fromEntries(untag(Object.entries(value)) as [string, unknown][]);
    const tagged = value as Tagged;
    switch (tagged.$) {
      case 'array': {
        const Stored = ARRAY_TYPES[tagged.storedAs];
        const start = arraysStart + tagged.offset;
        if (start + tagged.length * Stored.BYTES_PER_ELEMENT > bytes.length)
          throw new Error('A work blob is cut short');
        const stored = new Stored(bytes.buffer as ArrayBuffer, bytes.byteOffset + start, tagged.length);
        if (tagged.type === tagged.storedAs) return stored;
        const values = widened(stored, tagged.type, tagged.unit);
        heldBytes += values.byteLength;
        return values;
      }
      case 'dense':
        return denseIndices(tagged.size, tagged.length);
      case 'number':
        return Number(tagged.text);
      case 'list':
        return toList(untag(tagged.numbers) as Float64Array);
      case 'map':
        return new Map(untag(tagged.entries) as [unknown, unknown][]);
      case 'object':
        return Object.fromEntries(untag(tagged.entries) as [string, unknown][]);
      case 'dictionary':
        return Dictionary.ofUtf8(untag(tagged.entries) as Utf8Entries);
      case 'spans':
        return Dictionary.ofSpans(untag(tagged.spans) as Utf8Spans);
      case 'table':
        return new Table(tagged.rows, untag(tagged.columns) as NamedColumn[]);
    }
  }

  const value = untag(JSON.parse(bytes.toString('utf8', PREAMBLE_BYTES, headerEnd)));
  return { value, heldBytes };
}

function isLongNumberList(value: object): value is number[] {
  return Array.isArray(value) && value.length >= LONG_LIST && value.every((item) => typeof item === 'number');
}

function toList(numbers: Float64Array): number[] {
  const list = new Array<number>(numbers.length);
  for (let i = 0; i < numbers.length; i++) list[i] = numbers[i];
  return list;
}
