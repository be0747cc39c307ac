import type { Storage } from '../../engine/storage/storage.ts';
import { runId } from '../run-id.ts';
import { ON_REQUEST, type RunRecord } from './run-record.ts';
import { RunStore } from './run-store.ts';

/** Has the driver start or resume a run, unless it is at work on it. Gives the record as it then stands. */
export type Launch = (run: RunRecord) => Promise<RunRecord>;

export const TRAINING_RUN_FLOW = 'run.train';

/**
 * A pipeline has at most one queued training run, and every request joins it. A run leaves the queue before
 * it looks at the files, so whatever was written before a request is seen by the run that the request joins.
 */
export async function requestTraining(
  storage: Storage,
  launch: Launch,
  { pipeline, trigger, urgent }: { pipeline: string; trigger: string; urgent: boolean },
): Promise<RunRecord> {
  const runs = new RunStore(storage);
  const numbered = (number: number) => ({ pipeline, kind: 'train', serial: String(number) }) as const;
  const last = await runs.lastTrainingNumber(pipeline);
  // The number of a record that can't be read is not used again.
  const first = last > 0 && (await runs.get(runId(numbered(last))))?.status === 'queued' ? last : last + 1;
  for (let number = first; ; number++) {
    let run = await runs.create(numbered(number), { trigger, urgent });
    if (urgent && run.trigger !== ON_REQUEST) {
      run = await runs.update(run.id, (current) =>
        current.status === 'queued' && current.trigger !== ON_REQUEST ? { trigger, urgent } : undefined,
      );
    }
    if (run.status !== 'queued') continue;
    // Also when joining: whoever made the record may have died before launching it.
    await launch(run);
    return run;
  }
}
