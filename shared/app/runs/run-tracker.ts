import type { Progress, RowFlow } from '../../engine/flow/context.ts';
import { type Failure, UserError } from '../../errors.ts';
import { isOver, RUN_STEPS, type RunRecord, type RunStep } from './run-record.ts';
import type { RunStore } from './run-store.ts';

const REPORT_INTERVAL_MILLISECONDS = 700;

export const RUN_OVER = 'run-over';

export function runOver(): UserError {
  return new UserError(RUN_OVER, 'The run has already ended.');
}

/** Keeps a run's record current from one instance, with few writes, and notices when the run has been ended. */
export class RunTracker {
  private step: RunStep | undefined;
  private reportedAt = 0;
  private over = false;

  constructor(
    private readonly runs: RunStore,
    private readonly run: string,
    private readonly resumes = 0,
  ) {}

  /** Bookkeeping has no step to show, and goes on after the run is over. */
  async report(step: RunStep | undefined, progress?: Progress, rowFlow?: RowFlow[]): Promise<void> {
    if (!step) return;
    const isDue =
      step !== this.step || rowFlow || Date.now() - this.reportedAt > REPORT_INTERVAL_MILLISECONDS;
    if (isDue && !this.over) {
      const record = await this.runs.update(this.run, (current) =>
        this.hasEnded(current) ? undefined : advanced(current, step, progress, rowFlow),
      );
      this.step = step;
      this.reportedAt = progress ? Date.now() : this.reportedAt;
      this.over = this.hasEnded(record);
    }
    if (this.over) throw runOver();
  }

  /** The flow records the failure as well, so it does no harm if storage is out of reach just now. */
  async fail(step: RunStep, error: Failure): Promise<void> {
    if (this.over) return;
    this.over = await this.runs
      .end(this.run, { status: 'failed', error }, (record) => this.hasEnded(record) || isPast(record, step))
      .then(
        (record) => this.hasEnded(record),
        () => false,
      );
  }

  async isOver(): Promise<boolean> {
    const record = await this.runs.get(this.run).catch(() => undefined);
    return record !== undefined && this.hasEnded(record);
  }

  /** Sub-flows and steps outlive a dead orchestration, and must stop once another has taken its place. */
  private hasEnded(record: RunRecord): boolean {
    return isOver(record) || (record.resumes ?? 0) > this.resumes;
  }
}

/** A step that runs twice may come late, and must then change nothing. */
function isPast(record: RunRecord, step: RunStep): boolean {
  return record.step !== undefined && RUN_STEPS.indexOf(step) < RUN_STEPS.indexOf(record.step);
}

function advanced(
  record: RunRecord,
  step: RunStep,
  progress?: Progress,
  rowFlow?: RowFlow[],
): Partial<RunRecord> | undefined {
  if (isPast(record, step)) return undefined;
  // A hundred instances may share a run. If each wrote its progress, they would do little but conflict.
  const isFresh = record.progress && Date.now() - Date.parse(record.updatedAt) < REPORT_INTERVAL_MILLISECONDS;
  const isNews = step !== record.step || rowFlow || (progress && !isFresh);
  return isNews ? { step, progress, rowFlow: rowFlow ?? record.rowFlow } : undefined;
}
