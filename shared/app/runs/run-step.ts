import { LRUCache } from 'lru-cache';
import { codec } from '../../data/table/codec.ts';
import { DEFAULT_SIZING, type Sizing } from '../../engine/flow/context.ts';
import type { Outcome } from '../../engine/flow/flow.ts';
import { WorkStore } from '../../engine/flow/work-store.ts';
import { type Settings, sizingFrom } from '../../engine/settings.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import { toFailure, UserError } from '../../errors.ts';
import { pipelineOfRun, scratchFolder } from '../run-id.ts';
import { MemoryBudget } from './memory-budget.ts';
import { APP_OPERATIONS, stepShownFor } from './operations.ts';
import type { RunContext } from './run-context.ts';
import { RunStore } from './run-store.ts';
import { RunTracker, runOver } from './run-tracker.ts';
import { budgetBytes, reservedBytes } from './step-memory.ts';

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
  private readonly budget: MemoryBudget;
  private readonly trackers = new LRUCache<string, RunTracker, { run: string; resumes: number }>({
    max: TRACKED_RUNS,
    memoMethod: (_key, _stale, { context: { run, resumes } }) =>
      new RunTracker(new RunStore(this.storage), run, resumes),
  });

  constructor(
    private readonly storage: Storage,
    private readonly settings: Settings,
  ) {
    this.budget = new MemoryBudget(budgetBytes(usableSizing(settings)));
  }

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
      return await this.budget.reserving(reservedBytes(name, context.sizing), async () => {
        await tracker.report(shownStep);
        return { value: await APP_OPERATIONS.step(name).run(input, context) };
      });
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
    return new WorkStore(this.storage.container('work'), prefix, {
      codec,
      recent: this.budget.recent,
      narrow: true,
    });
  }
}

/** A bad setting is reported by the first step that needs it. */
function usableSizing(settings: Settings): Sizing {
  try {
    return sizingFrom(settings);
  } catch {
    return DEFAULT_SIZING;
  }
}
