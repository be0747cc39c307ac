// Feeds a run of records to the WebAssembly splitter, a block that fits the processor's cache at a time.
import { copyBytes } from '../../../bytes.ts';
import { addressOf, workspace } from '../../../engine/wasm/workspace.ts';
import type { CellGrid, CellRequest } from './cell-grid.ts';
import { syntaxOf } from './dialect.ts';

const FEWEST_BYTES = 16_384;
const BLOCK_BYTES = 262_144;
const BLOCK_CELLS = 32_768;

/** Adds the records from a place on, as far as they are plain, and gives the place of the next. */
export type AddPlainRecords = (at: number, line: number) => { at: number; line: number };

/** Undefined for a run too short to gain from it, or a file whose values need more than splitting. */
export function plainRecordAdder(
  bytes: Uint8Array,
  { layout, start, stop, columns }: CellRequest,
  grid: CellGrid,
): AddPlainRecords | undefined {
  if (stop - start < FEWEST_BYTES || layout.trim !== 'none' || layout.lateEscapes || layout.gap)
    return undefined;
  const { delimiter, quote, escape: escapeByte } = syntaxOf(layout);
  const header = Buffer.from(layout.header ?? '', 'latin1');
  const capacity = Math.ceil(BLOCK_CELLS / (columns.length + 1));
  const { kernels, arrays } = workspace({
    text: [Uint8Array, BLOCK_BYTES],
    cursor: [Int32Array, 3],
    header: [Uint8Array, header.length],
    separators: [Int32Array, layout.names.length + 1],
    columns: [Int32Array, columns.length],
    starts: [Uint32Array, capacity * columns.length],
    ends: [Uint32Array, capacity * columns.length],
    lines: [Uint32Array, capacity],
  });
  const { text, cursor, starts, ends, lines } = arrays;
  arrays.header.set(header);
  arrays.columns.set(columns);
  const parameters = [
    ...[addressOf(cursor), delimiter, quote, escapeByte, layout.names.length],
    ...[addressOf(arrays.header), header.length, addressOf(arrays.separators)],
    ...[addressOf(arrays.columns), columns.length, capacity, ...[starts, ends, lines].map(addressOf)],
  ];
  let block = { start: 0, end: 0 };

  function load(from: number): void {
    block = { start: from, end: Math.min(bytes.length, from + BLOCK_BYTES) };
    copyBytes(bytes.subarray(block.start, block.end), text);
  }

  return (at, line) => {
    cursor[0] = at;
    cursor[1] = line;
    if (at >= block.end) load(at);
    for (;;) {
      const rows = kernels.splitRecords(addressOf(text) - block.start, stop, block.end, ...parameters);
      const [next, nextLine, isIrregular] = cursor;
      if (rows > 0) grid.addRows({ starts, ends, lines }, rows, next);
      // A record that a whole block doesn't finish is too long for one, or the file's last.
      if (isIrregular || next >= stop || next === block.start) return { at: next, line: nextLine };
      if (rows < capacity) load(next);
    }
  };
}
