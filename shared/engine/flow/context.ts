import { MIB } from '../../limits.ts';
import type { Storage } from '../storage/storage.ts';
import type { WorkStore } from './work-store.ts';

/** How work is cut up. None of it changes what a model converges to. */
export interface Sizing {
  /** About how many bytes of CSV make a shard. */
  shardBytes: number;
  /** About how many rows of Parquet make a shard, where row groups are smaller. */
  shardRows: number;
  /** How many bytes one step may hold. Shards are cut to fit it, and an instance's steps share twice as much. */
  memoryBytes: number;
  /** How long a step may loop before it saves a checkpoint and returns. */
  stepMilliseconds: number;
  /** How many threads `blobfit train` works on. The app has one for each activity. */
  threads: number;
}

export const DEFAULT_SIZING: Sizing = {
  shardBytes: 16 * MIB,
  shardRows: 131_072,
  memoryBytes: 400 * MIB,
  stepMilliseconds: 120_000,
  threads: 1,
};

export interface Progress {
  /** What is counted: `shards`, `iterations`. */
  unit: string;
  done: number;
  total: number;
}

/** Rows in and out of one step of the preparation. */
export interface RowFlow {
  step: string;
  detail?: string;
  rowsIn: number;
  rowsOut: number;
}

/** One activity. It may run more than once, also at the same time, so it must be idempotent. */
export interface Step<Input, Result> {
  kind: 'step';
  name: string;
  run(input: Input, context: StepContext): Promise<Result>;
}

export interface StepContext {
  storage: Storage;
  /** This run's scratch values, deleted when it ends. */
  work: WorkStore;
  /** Values that later runs of the pipeline may reuse, named by a `digest` of all they depend on. */
  cache: WorkStore;
  /** No step runs twice and no later run looks in the cache, so a step may delete what it was the last to need. */
  isOneOff?: boolean;
  sizing: Sizing;
  /** Runs steps on this process's threads, if it has some. Arrays in shared memory pass without a copy. */
  onThreads?: <Input, Result>(step: Step<Input, Result>, inputs: readonly Input[]) => Promise<Result[]>;
  /** Cheap enough to call on every iteration. Rejects once the run has been cancelled. */
  progress(progress: Progress, rowFlow?: RowFlow[]): Promise<void>;
}
