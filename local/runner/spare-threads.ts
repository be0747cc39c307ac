// Starts step threads. This file imports little, so that they can load their code while the first thread loads its own.
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { MIB } from '../../shared/limits.ts';

const MAX_THREADS = 8;
/** Below this, starting threads takes longer than they save. */
export const THREADED_BYTES = 4 * MIB;
/** The same where dozens of candidates are fitted to each row. */
export const THREADED_SELECTION_BYTES = 16 * 1024;

const spare: Worker[] = [];

export const defaultThreads = () => Math.min(MAX_THREADS, availableParallelism());

/** A guess, made before the files are listed. Threads that no run takes don't hold up the exit. */
export function startThreadsFor(data: string): void {
  if (process.env.BLOBFIT_THREADS || !mayBeLarge(data)) return;
  for (let thread = 1; thread < defaultThreads(); thread++) {
    const worker = newWorker({ awaitedData: data });
    // One that fails this early is left out, and its replacement reports the failure.
    worker.once('error', () => spare.includes(worker) && spare.splice(spare.indexOf(worker), 1));
    worker.unref();
    spare.push(worker);
  }
}

export function takeThread(): Worker {
  const worker = spare.pop() ?? newWorker({});
  worker.ref();
  return worker;
}

function newWorker(workerData: { awaitedData?: string }): Worker {
  return new Worker(new URL('./step-thread.js', import.meta.url), { workerData });
}

function mayBeLarge(path: string): boolean {
  try {
    const stats = statSync(path);
    return stats.isDirectory() || stats.size >= THREADED_BYTES;
  } catch {
    return false;
  }
}
