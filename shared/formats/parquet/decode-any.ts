// parquet-wasm decodes any pages, and we say what the values mean. Each chunk is handed over as a file of its
// own, with one unannotated column: so the call is synchronous, the library holds one chunk at a time, and its
// conversions, which wrap INT96 timestamps, never run.
import { binary, Column, dictionary, int32, tableFromColumns } from '@uwdata/flechette';
import { asBuffer } from '../../table/dictionary.ts';
import { arrowStream } from './arrow.ts';
import { type Chunk, type FetchedChunk, layOutRowGroup } from './chunks.ts';
import { damagedFile } from './faults.ts';
import { fileEnding, keyValue } from './footer.ts';
import { ARROW_SCHEMA, DETAILS, ELEMENT, FILE, MAGIC, PHYSICAL_TYPES, REPETITION } from './format.ts';
import type { FlatColumn } from './schema.ts';
import type { StoredValues } from './stored-values.ts';
import { i32, i64, list, Struct, text } from './thrift.ts';
import { decodeWithWasm } from './wasm.ts';

/** Text that takes fewer bytes a row is short or repeats itself, and is worth a dictionary. */
const DICTIONARY_BYTES_A_ROW = 32;
const COLUMN = 'value';

/** Offsets into the ArrowArray of Arrow's C data interface, on wasm32. */
const ARRAY = { length: 0, nulls: 8, offset: 16, buffers: 40, children: 44, dictionary: 48 };

/** What `use` is given lies in WebAssembly memory, and is gone when it returns. */
export function decodeAny<Result>(
  file: string,
  column: FlatColumn,
  { chunk, bytes, rows }: FetchedChunk,
  use: (stored: StoredValues) => Result,
): Result {
  const loneFile = Buffer.concat([MAGIC, bytes, fileEnding(loneFooter(column, chunk, rows))]);
  return decodeWithWasm(file, (wasm) => {
    const batches = wasm.readParquet(loneFile, { batchSize: rows }).intoFFI();
    try {
      const batch = batches.numArrays() === 1 ? batches.arrayAddr(0) : undefined;
      const memory = new DataView(wasm.wasmMemory().buffer);
      const children = batch && memory.getUint32(batch + ARRAY.children, true);
      const stored = children ? viewArray(memory, memory.getUint32(children, true), column) : undefined;
      if (stored?.length !== rows) throw damagedFile(file, 'a column has the wrong number of rows');
      return use(stored);
    } finally {
      batches.free();
    }
  });
}

function loneFooter(column: FlatColumn, chunk: Chunk, rows: number): Struct {
  const physicalType = column.physical === 'int96' ? 'fixed' : column.physical;
  const physical = i32(PHYSICAL_TYPES.indexOf(physicalType));
  const root = Struct.of([
    [ELEMENT.name, text('schema')],
    [ELEMENT.children, i32(1)],
  ]);
  const leaf = Struct.of([
    [ELEMENT.physical, physical],
    [ELEMENT.width, physicalType === 'fixed' ? i32(column.width) : undefined],
    [ELEMENT.repetition, i32(column.optional ? REPETITION.optional : REPETITION.required)],
    [ELEMENT.name, text(COLUMN)],
  ]);
  const details = chunk.details.with([
    [DETAILS.physical, physical],
    [DETAILS.path, list([text(COLUMN)])],
    [DETAILS.statistics, undefined],
  ]);
  const isText = physicalType === 'bytes' && column.meaning.kind !== 'decimal';
  const wantsDictionary = isText && chunk.uncompressedBytes < DICTIONARY_BYTES_A_ROW * rows;
  return Struct.of([
    [FILE.version, i32(1)],
    [FILE.schema, list([root, leaf])],
    [FILE.rows, i64(rows)],
    [FILE.rowGroups, list([layOutRowGroup([{ ...chunk, details }], rows, MAGIC.length).group])],
    [FILE.keyValues, wantsDictionary ? list([dictionaryHint()]) : undefined],
  ]);
}

let hint: Struct | undefined;

/** An Arrow schema that makes the library keep a chunk's dictionary, or build one where it has none. */
function dictionaryHint(): Struct {
  if (!hint) {
    const empty = tableFromColumns({ [COLUMN]: new Column([], dictionary(binary(), int32(), false, 0)) });
    hint = keyValue(ARROW_SCHEMA, asBuffer(arrowStream(empty)).toString('base64'));
  }
  return hint;
}

function viewArray(memory: DataView, address: number, column: FlatColumn): StoredValues {
  const word = (at: number) => memory.getUint32(at, true);
  if (word(address + ARRAY.offset) !== 0) throw new Error('the decoder gave a slice of an array');
  const length = word(address + ARRAY.length);
  const pointer = (index: number) => word(word(address + ARRAY.buffers) + 4 * index);
  const buffer = (index: number, size: number) => new Uint8Array(memory.buffer, pointer(index), size);
  const bitmapBytes = Math.ceil(length / 8);
  const validity = word(address + ARRAY.nulls) > 0 ? buffer(0, bitmapBytes) : undefined;
  if (word(address + ARRAY.dictionary) !== 0) {
    const entries = viewArray(memory, word(address + ARRAY.dictionary), column);
    return { length, validity, data: buffer(1, 4 * length), entries };
  }
  if (column.physical !== 'bytes') {
    return {
      length,
      validity,
      data: buffer(1, column.physical === 'boolean' ? bitmapBytes : column.width * length),
    };
  }
  const offsets = new Uint32Array(memory.buffer, pointer(1), length + 1);
  return { length, validity, offsets, data: buffer(2, offsets[length]) };
}
