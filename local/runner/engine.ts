import { setFlagsFromString } from 'node:v8';

/**
 * V8's defaults suit a server. In a run of a few seconds over large arrays, much of the processor's time went to
 * optimizing code that was about to finish, and to collecting a small heap over and over. A flag that changes how
 * the collector works doesn't belong here: set in mid-collection, it can crash V8.
 */
const BATCH_FLAGS = [
  '--max-inlined-bytecode-size-cumulative=100',
  '--no-concurrent-osr',
  '--heap-growing-percent=1000',
];

let isTuned = false;

/** For a command, which owns its process. The library leaves the engine as it finds it. */
export function tuneEngineForBatch(): void {
  if (isTuned) return;
  isTuned = true;
  for (const flag of BATCH_FLAGS) setFlagsFromString(flag);
}
