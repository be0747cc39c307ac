import { LRUCache } from 'lru-cache';
import { toFailure, UserError } from '../errors.ts';
import { DEFAULT_SIZING } from '../flow/context.ts';
import type { Outcome } from '../flow/flow.ts';
import { recentValues, WorkStore } from '../flow/work-store.ts';
import { MIB } from '../limits.ts';
import { type Settings, sizingFrom } from '../settings.ts';
import type { Storage } from '../storage/storage.ts';
import type { RunContext } from './run-context.ts';
import { pipelineOfRun, scratchFolder } from './run-id.ts';
import { RunStore } from './run-store.ts';
import { RunTracker, runOver } from './run-tracker.ts';
import { APP_TASKS, stepShownFor } from './tasks.ts';

const RECENT_BYTES = 384 * MIB;
const TRACKED_RUNS = 100;

export interface StepCall {
  run: string;
  /** How often the run had been resumed when the call was made. */
  resumes?: number;
  name: string;
  input: unknown;
}

/** Runs the activities of one instance, and holds what they share. */
export class StepRunner {
  private readonly recent = recentValues(RECENT_BYTES);
  private readonly trackers = new LRUCache<string, RunTracker, { run: string; resumes: number }>({
    max: TRACKED_RUNS,
    memoMethod: (_key, _stale, { context: { run, resumes } }) =>
      new RunTracker(new RunStore(this.storage), run, resumes),
  });

  constructor(
    private readonly storage: Storage,
    private readonly settings: Settings,
  ) {}

  /** Only an internal failure is worth another attempt. */
  async run({ run, resumes = 0, name, input }: StepCall): Promise<Outcome> {
    const { storage, settings } = this;
    const pipeline = pipelineOfRun(run);
    const tracker = this.trackers.memo(`${run}/${resumes}`, { context: { run, resumes } });
    const shownStep = stepShownFor(name);
    try {
      const context: RunContext = {
        run,
        pipeline,
        settings,
        storage,
        work: this.workStore(scratchFolder(run, resumes)),
        cache: this.workStore(`cache/${pipeline}/`),
        // A bad setting must not keep the bookkeeping from recording that it is bad.
        sizing: shownStep ? sizingFrom(settings) : DEFAULT_SIZING,
        progress: (progress, rowFlow) => tracker.report(shownStep, progress, rowFlow),
      };
      await tracker.report(shownStep);
      return { value: await APP_TASKS.step(name).run(input, context) };
    } catch (error) {
      const failure = toFailure(error);
      if (!shownStep) return { failure };
      // Ending the run here stops the steps that are queued beside this one.
      if (error instanceof UserError) await tracker.fail(shownStep, failure);
      // A step that outlives its run finds its blobs gone; trying again would not help.
      else if (await tracker.isOver()) return { failure: toFailure(runOver()) };
      return { failure };
    }
  }

  private workStore(prefix: string): WorkStore {
    return new WorkStore(this.storage.container('work'), prefix, { recent: this.recent, narrow: true });
  }
}
