// The precompiled script's entry. Its imports are dynamic, so that each thread sets up only what it runs.
import type { Worker } from 'node:worker_threads';
import { type Failure, INTERNAL_FAILURE, toFailure } from '../../shared/errors.ts';
import type { TrainOptions } from '../commands/train.ts';
import { adoptThreads } from '../local/spare-threads.ts';
import { clearStatus } from '../terminal/output.ts';

/** A user's fault comes back as a value, since the caller has a UserError class of its own. */
export async function train(
  pipeline: string,
  options: TrainOptions,
  threads: Worker[],
): Promise<Failure | undefined> {
  adoptThreads(threads);
  try {
    await (await import('../commands/train.ts')).train(pipeline, options);
    return undefined;
  } catch (error) {
    clearStatus();
    const failure = toFailure(error);
    if (failure.code === INTERNAL_FAILURE) throw error;
    return failure;
  }
}

export async function serveSteps(): Promise<void> {
  await (await import('../local/serve-steps.ts')).serveSteps();
}

/** Trains without printing or writing anything, and leaves the engine's flags alone. */
export async function rehearse(pipeline: string, data: string): Promise<void> {
  await import('../commands/train.ts');
  const { readPipeline } = await import('../local/local-job.ts');
  const { trainLocally } = await import('../local/train-locally.ts');
  await trainLocally(await readPipeline(pipeline), { data }, () => {});
}
