// Feeds numbers and levels to the WebAssembly sweep, a block that fits the processor's cache at a time.
import { copyBytes } from '../../bytes.ts';
import type { VectorColumn } from '../../data/table/column.ts';
import { addressOf, workspace } from '../../engine/wasm/workspace.ts';

const BLOCK_CELLS = 16_384;

export interface DensePart {
  values: Float64Array;
  /** How many levels it has, or −1 for a number. */
  levels: number;
}

export function assembleInWasm(parts: readonly DensePart[], vector: VectorColumn): void {
  const blockRows = Math.ceil(BLOCK_CELLS / parts.length);
  const cells = parts.length * blockRows;
  const { kernels, arrays } = workspace({
    levels: [Int32Array, parts.length],
    columns: [Float64Array, cells],
    ends: [Uint32Array, blockRows],
    indices: [Int32Array, cells],
    values: [Float64Array, cells],
  });
  const addresses = Object.values(arrays).map(addressOf);
  arrays.levels.set(parts.map(({ levels }) => levels));
  const rows = vector.offsets.length - 1;
  for (let from = 0; from < rows; from += blockRows) {
    const count = Math.min(blockRows, rows - from);
    for (const [i, { values }] of parts.entries())
      copyBytes(values.subarray(from, from + count), arrays.columns.subarray(i * blockRows));
    const total = vector.offsets[from];
    const added = kernels.assembleRows(count, total, parts.length, blockRows, ...addresses);
    vector.offsets.set(arrays.ends.subarray(0, count), from + 1);
    vector.indices.set(arrays.indices.subarray(0, added), total);
    vector.values.set(arrays.values.subarray(0, added), total);
  }
}
