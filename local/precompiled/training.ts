// The precompiled script's entry. Its imports are dynamic, so that each thread sets up only what it runs.
import type { Worker } from 'node:worker_threads';
import type { TrainOptions } from '../../cli/commands/train.ts';
import { clearStatus } from '../../cli/terminal/output.ts';
import { type Failure, INTERNAL_FAILURE, toFailure } from '../../shared/errors.ts';
import { adoptThreads } from '../runner/spare-threads.ts';

/** A user's fault comes back as a value, since the caller has a UserError class of its own. */
export async function train(
  pipeline: string,
  options: TrainOptions,
  threads: Worker[],
): Promise<Failure | undefined> {
  adoptThreads(threads);
  try {
    await (await import('../../cli/commands/train.ts')).train(pipeline, options);
    return undefined;
  } catch (error) {
    clearStatus();
    const failure = toFailure(error);
    if (failure.code === INTERNAL_FAILURE) throw error;
    return failure;
  }
}

export async function serveSteps(): Promise<void> {
  await (await import('../runner/serve-steps.ts')).serveSteps();
}

/** Trains without printing or writing anything, and leaves the engine's flags alone. */
export async function rehearse(pipeline: string, data: string): Promise<void> {
  await import('../../cli/commands/train.ts');
  const { readPipeline } = await import('../runner/local-job.ts');
  const { trainLocally } = await import('../runner/train-locally.ts');
  await trainLocally(await readPipeline(pipeline), { data }, () => {});
}
