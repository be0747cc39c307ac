import type { TableVersion } from '../data/lake/table.ts';
import type { Warning } from '../errors.ts';
import type { Selection } from '../ml/training.ts';
import type { Metrics } from '../tasks/metric.ts';

export interface RowCounts {
  /** From the source. */
  read: number;
  /** From `test.path`. */
  testRead: number;
  /** Never read, because statistics showed that a filter would drop them. */
  pruned: number;
  /** Unreadable, and left out under `badRows: skip`. */
  skipped: number;
  /** Left out because their label is null. */
  unlabelled: number;
  train: number;
  test: number;
}

/** What `blobfit train --json` prints, and a run record and a model hold. The task and the learner add keys. */
export interface Summary {
  /** These two are absent from an earlier release's. */
  task?: string;
  learner?: string;
  rows: RowCounts;
  /** The length of the feature vector. */
  features: number;
  objective: number;
  iterations: number;
  converged: boolean;
  /** How many passes of training were fanned out over the shards. */
  rounds: number;
  shards: number;
  /** The version that was read of each Delta, Iceberg or Hudi table or streaming sink. */
  tables?: (TableVersion & { role: 'train' | 'test' })[];
  /** What cross-validation chose. */
  tuned?: Record<string, unknown>;
  /** The kinds of model that were compared: each one's loss on held-out rows, and its weight in the model. */
  candidates?: Selection['candidates'];
  metrics: { train: Metrics; test?: Metrics };
  warnings: Warning[];
  /** Choices that the run made. Unlike warnings, they say nothing against the model. */
  notices?: Warning[];
}

export function hasWarning({ summary }: { summary?: Summary }, code: string): boolean {
  return summary?.warnings.some((warning) => warning.code === code) ?? false;
}
