import type { ColumnPreview, ModelDetail, Predictions } from '../../shared/app/api/responses.ts';
import type { Child } from '../dom.ts';
import type { PipelineValue } from '../pipeline-text.ts';

/** What the console shows differently for a task. `Own` adds the task's keys to a response of one row. */
export interface TaskView<Own extends Predictions = Predictions> {
  /** Where the label page offers the task. */
  label?: LabelView;
  /** What the form asks of the endpoint, beside the prediction. */
  query?(model: ModelDetail): Record<string, string>;
  /** For a screen reader. */
  inWords(response: Own): string;
  answer(response: Own): Child;
  /** The size of a contribution. */
  formatEffect(size: number): string;
  /** How to read the contributions. `total` is what they add up to. */
  aboutEffects(response: Own, total: string): Child;
}

export interface LabelView {
  /** Follows "Take it as". */
  title: string;
  meaning: string;
  takes(column: ColumnPreview): boolean;
  caution?(column: ColumnPreview, rows: number): string | undefined;
  /** Fields for the task's own keys of the pipeline. */
  options?(column: ColumnPreview): { fields: Child; keys(): Record<string, PipelineValue | undefined> };
}
