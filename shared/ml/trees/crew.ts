// How a fit of trees uses the driver's threads.
import { dismiss, help, lead, newBoard } from '../../engine/wasm/crew.ts';
import type { FeatureRows } from '../examples.ts';
import type { FitContext } from '../trainer.ts';
import { binRows } from './bin-rows.ts';
import type { BinnedTable } from './binned-table.ts';
import type { Bins } from './bins.ts';

/** Below this, no kernel call is long enough to share. */
const THREADED_ROWS = 20_000;

/** For a trainer's `parts`. */
export const TREE_PARTS = {
  help,
  bin: ({ bins, features }: { bins: Bins; features: FeatureRows }) => binRows(bins, features),
};

/** Does synchronous work on the table, while the other threads take some of its kernel calls. */
export async function withHelpers<Result>(
  { arena, rows }: BinnedTable,
  { onThreads, sizing: { threads }, spread }: FitContext,
  work: () => Result,
): Promise<Result> {
  if (!onThreads || rows < THREADED_ROWS) return work();
  const board = newBoard(arena);
  // One part falls to this thread, which gets to it only once the crew is dismissed.
  const helping = spread('help', Array(threads).fill(board));
  arena.crew = { threads, run: lead(board, arena) };
  try {
    return work();
  } finally {
    arena.crew = undefined;
    dismiss(board);
    await helping;
  }
}
