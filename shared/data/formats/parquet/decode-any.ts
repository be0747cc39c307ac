// parquet-wasm decodes any pages, and we say what the values mean. Each chunk is handed over as a file of its
// own, with one unannotated column: so the call is synchronous, the library holds one chunk at a time, and its
// conversions, which wrap INT96 timestamps, never run.
import type { FetchedChunk } from './chunks.ts';
import { damagedFile } from './faults.ts';
import { loneFile, structsAround } from './lone-file.ts';
import type { Leaf, ListLeaf } from './schema.ts';
import type { StoredLists, StoredValues } from './stored-values.ts';
import { decodeWithWasm } from './wasm.ts';

/** Offsets into the ArrowArray of Arrow's C data interface, on wasm32. */
const ARRAY = { length: 0, nulls: 8, offset: 16, buffers: 40, children: 44, dictionary: 48 };

/** What `use` is given lies in WebAssembly memory, and is gone when it returns. */
export function decodeAny<Result>(
  file: string,
  column: Leaf,
  fetched: FetchedChunk,
  use: (stored: StoredValues) => Result,
): Result {
  return decodeArray(file, column, fetched, (array) => use(viewValues(array, column)));
}

/** As `decodeAny`, for a list in each row. */
export function decodeLists<Result>(
  file: string,
  column: ListLeaf,
  fetched: FetchedChunk,
  use: (stored: StoredLists) => Result,
): Result {
  return decodeArray(file, column, fetched, (array) =>
    use({
      validity: array.validity(),
      offsets: array.offsets(),
      elements: viewValues(array.child(), column),
    }),
  );
}

function decodeArray<Result>(
  file: string,
  column: Leaf,
  fetched: FetchedChunk,
  use: (array: ArrowArray) => Result,
): Result {
  const { from = 0, to = fetched.rows } = fetched.slice ?? {};
  const rows = to - from;
  const options = { batchSize: rows, ...(fetched.slice && { offset: from, limit: rows }) };
  return decodeWithWasm(file, (wasm) => {
    const batches = wasm.readParquet(loneFile(column, fetched), options).intoFFI();
    try {
      const batch = batches.numArrays() === 1 ? batches.arrayAddr(0) : undefined;
      let array = batch ? new ArrowArray(new DataView(wasm.wasmMemory().buffer), batch).child() : undefined;
      // The library makes a field null wherever a struct around it is.
      for (let depth = 0; depth < structsAround(column); depth++) array = array?.child();
      if (array?.length !== rows) throw damagedFile(file, 'a column has the wrong number of rows');
      return use(array);
    } finally {
      batches.free();
    }
  });
}

class ArrowArray {
  readonly length: number;

  constructor(
    private readonly memory: DataView,
    private readonly address: number,
  ) {
    if (this.field('offset') !== 0) throw new Error('the decoder gave a slice of an array');
    this.length = this.field('length');
  }

  child(): ArrowArray {
    return new ArrowArray(this.memory, this.memory.getUint32(this.field('children'), true));
  }

  dictionary(): ArrowArray | undefined {
    const address = this.field('dictionary');
    return address === 0 ? undefined : new ArrowArray(this.memory, address);
  }

  validity(): Uint8Array | undefined {
    return this.field('nulls') > 0 ? this.buffer(0, Math.ceil(this.length / 8)) : undefined;
  }

  offsets(): Uint32Array {
    return new Uint32Array(this.memory.buffer, this.pointer(1), this.length + 1);
  }

  buffer(index: number, size: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, this.pointer(index), size);
  }

  private pointer(index: number): number {
    return this.memory.getUint32(this.field('buffers') + 4 * index, true);
  }

  private field(name: keyof typeof ARRAY): number {
    return this.memory.getUint32(this.address + ARRAY[name], true);
  }
}

function viewValues(array: ArrowArray, column: Leaf): StoredValues {
  const { length } = array;
  const validity = array.validity();
  const entries = array.dictionary();
  if (entries)
    return { length, validity, data: array.buffer(1, 4 * length), entries: viewValues(entries, column) };
  if (column.physical !== 'bytes') {
    const bytes = column.physical === 'boolean' ? Math.ceil(length / 8) : column.width * length;
    return { length, validity, data: array.buffer(1, bytes) };
  }
  const offsets = array.offsets();
  return { length, validity, offsets, data: array.buffer(2, offsets[length]) };
}
