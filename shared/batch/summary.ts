import type { Warning } from '../errors.ts';
import type { Metrics } from '../tasks/metric.ts';

/** What the record of a scoring run holds, with the keys of `Outputs.head`. */
export interface ScoringSummary {
  /** `<container>/<path>`. */
  output: string;
  rows: number;

  /** The names of the columns that were added. */
  columns: string[];
  /** Over the rows that have a label, if there are any. */
  metrics?: Metrics;
  warnings: Warning[];
}
