import type { Worker } from 'node:worker_threads';
import type { Progress, StepContext } from '../../shared/engine/flow/context.ts';
import type { Outcome, Step } from '../../shared/engine/flow/flow.ts';
import { fromFailure } from '../../shared/errors.ts';
import { localContext, type Workspace } from './local-context.ts';
import type { Change, SharedMemoryStore } from './shared-memory-store.ts';
import { takeThread } from './spare-threads.ts';
import { newWave, type Wave, workOn } from './wave.ts';

export type ToThread = { wave: Wave } | { change: Change };
export type FromThread = { id: number; outcome: Outcome } | { change: Change } | { progress: Progress };

interface Promised {
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

/**
 * Runs steps on this thread and on `sizing.threads - 1` more. A general pool would leave this one idle, and every
 * further thread has to load and optimize the same code again.
 */
export class Threads {
  readonly context: StepContext;
  private readonly blobs: SharedMemoryStore;
  private readonly workers: Worker[];
  private readonly promised = new Map<number, Promised>();
  private gathered: Wave['steps'] = [];
  private nextId = 0;
  private turn = Promise.resolve();
  private crash: { error: unknown } | undefined;

  constructor(workspace: Workspace, onProgress: (progress: Progress) => void) {
    const { context, blobs } = localContext(workspace, {
      onChange: (change) => this.send({ change }),
      onProgress,
    });
    this.blobs = blobs;
    this.workers = Array.from({ length: workspace.sizing.threads - 1 }, () => {
      const worker = takeThread();
      worker.postMessage(workspace);
      worker.on('error', (error) => this.abandon(error));
      return worker.on('message', (message: FromThread) => {
        if ('progress' in message) onProgress(message.progress);
        else if ('outcome' in message) this.settle(message.id, message.outcome);
        else this.relay(message.change, worker);
      });
    });
    const onThreads = <Input, Result>({ name }: Step<Input, Result>, inputs: readonly Input[]) => {
      const results = Promise.all(inputs.map((input) => this.gather(name, input)));
      // Not in turn: this thread's turn belongs to the step that asks.
      void this.workOn(this.release());
      return results as Promise<Result[]>;
    };
    this.context = { ...context, onThreads: this.workers.length > 0 ? onThreads : undefined };
  }

  /** The steps that are asked for together make one wave. */
  run(name: string, input: unknown): Promise<unknown> {
    if (this.gathered.length === 0) {
      queueMicrotask(() => {
        const wave = this.release();
        this.turn = this.turn.then(() => this.workOn(wave));
      });
    }
    return this.gather(name, input);
  }

  /** Leaves a lone step to the other threads, if there are any, so that this one is free for other work. */
  runElsewhere(name: string, input: unknown): Promise<unknown> {
    if (this.workers.length === 0) return this.run(name, input);
    const result = this.gather(name, input);
    this.send({ wave: this.takeGathered() });
    return result;
  }

  /** The threads are idle by now, and wind down while this one goes on. */
  close(): void {
    for (const worker of this.workers) void worker.terminate();
  }

  private gather(name: string, input: unknown): Promise<unknown> {
    if (this.crash) return Promise.reject(this.crash.error);
    this.gathered.push({ name, input });
    return new Promise((resolve, reject) => this.promised.set(this.nextId++, { resolve, reject }));
  }

  private takeGathered(): Wave {
    const wave = newWave(this.nextId - this.gathered.length, this.gathered);
    this.gathered = [];
    return wave;
  }

  private release(): Wave {
    const wave = this.takeGathered();
    // A step that has the run to itself stays on this thread, where it may ask for the others.
    if (this.promised.size > 1) this.send({ wave });
    return wave;
  }

  private workOn(wave: Wave): Promise<void> {
    return workOn(wave, this.context, (id, outcome) => this.settle(id, outcome));
  }

  /** A thread announces a blob before its step's outcome, so all know of it before any step that needs it. */
  private relay(change: Change, from: Worker): void {
    this.blobs.apply(change);
    this.send({ change }, from);
  }

  private send(message: ToThread, except?: Worker): void {
    for (const worker of this.workers) if (worker !== except) worker.postMessage(message);
  }

  private settle(id: number, outcome: Outcome): void {
    const promised = this.promised.get(id);
    this.promised.delete(id);
    if ('failure' in outcome) promised?.reject(fromFailure(outcome.failure));
    else promised?.resolve(outcome.value);
  }

  private abandon(error: unknown): void {
    this.crash = { error };
    for (const { reject } of this.promised.values()) reject(error);
  }
}
