import { setImmediate as yieldToEvents } from 'node:timers/promises';
import type { StepContext } from '../../shared/engine/flow/context.ts';
import type { Outcome } from '../../shared/engine/flow/flow.ts';
import { toFailure } from '../../shared/errors.ts';
import { LOCAL_OPERATIONS } from './local-operations.ts';

/** Steps that may run side by side. Every thread gets them all, and claims one at a time, so none waits to be fed. */
export interface Wave {
  /** Those of its steps are `firstId` onwards. */
  firstId: number;
  steps: { name: string; input: unknown }[];
  /** In shared memory: how many have been claimed, and whether one has failed. */
  state: Int32Array;
}

const CLAIMED = 0;
const FAILED = 1;

export function newWave(firstId: number, steps: Wave['steps']): Wave {
  return { firstId, steps, state: new Int32Array(new SharedArrayBuffer(8)) };
}

export async function workOn(
  { firstId, steps, state }: Wave,
  context: StepContext,
  report: (id: number, outcome: Outcome) => void,
): Promise<void> {
  for (
    let index = Atomics.add(state, CLAIMED, 1);
    index < steps.length;
    index = Atomics.add(state, CLAIMED, 1)
  ) {
    try {
      // Nobody sees this error, since the step that failed was claimed earlier and so comes first.
      if (Atomics.load(state, FAILED)) throw new Error('An earlier step failed');
      const { name, input } = steps[index];
      report(firstId + index, { value: await LOCAL_OPERATIONS.step(name).run(input, context) });
    } catch (error) {
      if (Atomics.exchange(state, FAILED, 1) === 0 && process.env.BLOBFIT_DEBUG) console.error(error);
      report(firstId + index, { failure: toFailure(error) });
    }
    // Lets in signals, and what the other threads have to say.
    await yieldToEvents();
  }
}
