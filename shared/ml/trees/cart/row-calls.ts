import type { TreeKernelName } from '../../../engine/wasm/arena.ts';
import { sum } from '../../../sum.ts';
import type { BinnedTable } from '../binned-table.ts';

/** Even, and the same for any threads, so that results round alike. */
const CALL_ROWS = 16_384;

/**
 * Runs a kernel over all rows, a stretch at a time, and adds up what it gives. It is passed a count, the stretch's
 * address in each of `byRow`, or 0 for an absent one, and the `rest`.
 */
export function overRows(
  { arena, rows }: BinnedTable,
  kernel: TreeKernelName,
  byRow: readonly (ArrayBufferView | undefined)[],
  ...rest: number[]
): number {
  const calls: number[][] = [];
  for (let row = 0; row < rows; row += CALL_ROWS) {
    const addresses = byRow.map((array) => (array ? array.byteOffset + (array.byteLength / rows) * row : 0));
    calls.push([Math.min(CALL_ROWS, rows - row), ...addresses, ...rest]);
  }
  return sum(arena.run(kernel, calls));
}
