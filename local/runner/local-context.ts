import { codec } from '../../shared/data/table/codec.ts';
import {
  DEFAULT_SIZING,
  type Progress,
  type Sizing,
  type StepContext,
} from '../../shared/engine/flow/context.ts';
import { RecentValues } from '../../shared/engine/flow/recent-values.ts';
import { WorkStore } from '../../shared/engine/flow/work-store.ts';
import { sizingFrom } from '../../shared/engine/settings.ts';
import { folderStorage } from '../../shared/engine/storage/folder-storage.ts';
import { MIB } from '../../shared/limits.ts';
import { type Change, newUsage, SharedMemoryStore } from './shared-memory-store.ts';
import { defaultThreads } from './spare-threads.ts';

/** A step costs nothing here, unlike in the app, and smaller shards stay in the processor's cache. */
const SHARD_BYTES = 8 * MIB;
/** For the small values that every step asks for. Shards are in shared memory or the system's file cache. */
const RECENT_BYTES = 8 * MIB;

/** What the threads of one run have in common. */
export interface Workspace {
  /** Where work blobs overflow to. */
  directory: string;
  usage: Int32Array;
  sizing: Sizing;
}

export interface Listeners {
  onChange(change: Change): void;
  onProgress(progress: Progress): void;
}

export function newWorkspace(directory: string): Workspace {
  const sizing = sizingFrom(process.env, {
    ...DEFAULT_SIZING,
    shardBytes: SHARD_BYTES,
    threads: defaultThreads(),
  });
  return { directory, usage: newUsage(), sizing };
}

/** One thread's view of the run. */
export function localContext(
  { directory, usage, sizing }: Workspace,
  listeners: Listeners,
): { context: StepContext; blobs: SharedMemoryStore } {
  const storage = folderStorage(directory);
  const blobs = new SharedMemoryStore(storage.container('work'), usage, listeners.onChange);
  const options = { codec, recent: new RecentValues(RECENT_BYTES) };
  const context: StepContext = {
    storage,
    work: new WorkStore(blobs, 'scratch/', options),
    cache: new WorkStore(blobs, 'cache/', options),
    isOneOff: true,
    sizing,
    progress: async (progress) => listeners.onProgress(progress),
  };
  return { context, blobs };
}
