import type { ScoringSummary } from '../../batch/summary.ts';
import type { Progress, RowFlow } from '../../engine/flow/context.ts';
import type { Failure } from '../../errors.ts';
import type { Summary } from '../../model/summary.ts';
import type { RunKind } from '../run-id.ts';

export const RUN_FORMAT = { format: 'blobfit-run', formatVersion: 1 };

/** A run is skipped where an earlier one turns out to have taken the same files. */
export const RUN_STATUSES = ['queued', 'running', 'succeeded', 'failed', 'cancelled', 'skipped'] as const;
export type RunStatus = (typeof RUN_STATUSES)[number];

/** In the order in which a run passes through them. */
export const RUN_STEPS = ['plan', 'prepare', 'fit', 'train', 'score', 'evaluate', 'publish'] as const;
export type RunStep = (typeof RUN_STEPS)[number];

export const ON_REQUEST = 'request';

export interface RunRecord {
  id: string;
  kind: RunKind;
  pipeline: string;
  status: RunStatus;
  /** The blob whose event started the run, or ON_REQUEST. */
  trigger: string;
  /** Start without waiting for uploads to settle. */
  urgent?: boolean;
  createdAt: string;
  startedAt?: string;
  updatedAt: string;
  finishedAt?: string;
  /** How often the run was started again because its orchestration had died. */
  resumes?: number;
  resumedAt?: string;
  step?: RunStep;
  progress?: Progress;
  /** Rows in and out of each step of the preparation. */
  rowFlow?: RowFlow[];
  error?: Failure;
  /** What a training run made. */
  summary?: Summary;
  /** What a scoring run made. */
  scoring?: ScoringSummary;
  /** The model version that the run published or scored with. */
  version?: number;
  /** Why that version did not go live. */
  held?: string;
  /** How it compared with the version that was live, or why it could not. */
  comparison?: string;
  /** An earlier run made that version from the same inputs, so this one published none. */
  unchanged?: boolean;
}

export function isOver({ status }: RunRecord): boolean {
  return status !== 'queued' && status !== 'running';
}
