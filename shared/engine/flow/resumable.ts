import { setImmediate as yieldToEvents } from 'node:timers/promises';
import type { StepContext } from './context.ts';
import type { Ref } from './work-store.ts';

/** A step that is killed loses at most this share of its time. */
const CHECKPOINT_SHARE = 1 / 8;

/** A deterministic computation in small moves, whose state is plain data. */
export interface Resumable<State, Result> {
  start(): State;
  move(state: State): Promise<State>;
  /** Undefined while there is more to do. */
  result(state: State): Result | undefined;
  /** Called however the step ends, to give up memory that the garbage collector doesn't count. */
  close?(): void;
}

/**
 * Works on a job until its result is stored under `key`, or until the step's time is up, which gives null.
 * Every attempt passes through the same states, so it doesn't matter whose checkpoint is found.
 */
export async function resume<State, Result>(
  key: string,
  context: StepContext,
  load: () => Promise<Resumable<State, Result>>,
): Promise<Ref<Result> | null> {
  const { stepMilliseconds } = context.sizing;
  const deadline = performance.now() + stepMilliseconds;
  const checkpoints = context.work.uncached();
  const checkpoint = `${key}.checkpoint`;
  const [finished, saved] = await Promise.all([context.work.has(key), checkpoints.find<State>(checkpoint)]);
  let isSaved = saved !== undefined;

  if (!finished) {
    const job = await load();
    try {
      let state = saved ?? job.start();
      let savedAt = performance.now();
      for (;;) {
        state = await job.move(state);
        const result = job.result(state);
        if (result !== undefined) {
          await context.work.put(key, result);
          break;
        }
        const now = performance.now();
        if (now >= Math.min(deadline, savedAt + CHECKPOINT_SHARE * stepMilliseconds)) {
          await checkpoints.put(checkpoint, state);
          if (now >= deadline) return null;
          isSaved = true;
          savedAt = performance.now();
        }
        // The host's timers renew its hold on this step.
        await yieldToEvents();
      }
    } finally {
      job.close?.();
    }
  }
  if (isSaved) await checkpoints.delete(checkpoint);
  return key;
}
