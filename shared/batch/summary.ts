import type { Warning } from '../errors.ts';
import type { ClassValue } from '../tasks/classification/classes.ts';
import type { Metrics } from '../tasks/classification/evaluation.ts';

/** What the record of a scoring run holds. */
export interface ScoringSummary {
  /** `<container>/<path>`. */
  output: string;
  rows: number;
  classes: ClassValue[];
  /** The names of the columns that were added. */
  columns: string[];
  /** Over the rows whose label is one of the classes, if there are any. */
  metrics?: Metrics;
  warnings: Warning[];
}
