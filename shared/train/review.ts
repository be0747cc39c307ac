// Looks at what preparing found, and stops a run that has nothing to learn from.

import type { Role } from '../data/source/plan.ts';
import { parseExpression } from '../data/sql/parse.ts';
import type { RowFlow, StepContext } from '../engine/flow/context.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import { UserError, type Warning } from '../errors.ts';
import { isLabelNamedAsCode } from '../pipeline/auto/identifiers.ts';
import { withTask } from '../pipeline/spec/parse-pipeline.ts';
import { chooseTask } from '../tasks/choose-task.ts';
import type { Target } from '../tasks/prediction.ts';
import { TASKS } from '../tasks/registry.ts';
import type { LabelFacts } from '../tasks/task-training.ts';
import type { Dataset } from './dataset.ts';
import { byRole, type RowStats } from './prepared-shards.ts';

/** The report, the warnings and automatic stages look at a sample of about this size. */
const SAMPLE_ROWS = 10_000;
const SAMPLE_TEXT_BYTES = 3_000_000;
const SAMPLE_CELLS = 5_000_000;
const FEWEST_SAMPLE_ROWS = 50;

export interface Reviewed extends Dataset {
  rowStats: Ref<RowStats>;
  target: Target;
  /** Says why it has this task, where that was chosen and is not obvious. */
  notice?: Warning;
  rowCounts: Record<Role, number>;
  sampleRates: Record<Role, number>;
}

export async function reviewPrepared(
  refs: { dataset: Ref<Dataset>; rowStats: Ref<RowStats> },
  context: StepContext,
): Promise<Reviewed> {
  const [dataset, rowStats] = await Promise.all([
    context.work.get(refs.dataset),
    context.work.get(refs.rowStats),
  ]);
  const rows = byRole((role) => rowStats.labels[role].rows);
  await context.progress(
    { unit: 'shards', done: dataset.shards, total: dataset.shards },
    rowFlowOf(dataset, rowStats),
  );
  if (rows.train === 0) throw noRows(rowStats.rowFlow.train, 'rows');
  if (dataset.pipeline.test && rows.test === 0) throw noRows(rowStats.rowFlow.test, 'test rows');
  const label = labelFacts(dataset, rowStats);
  const { task, notice } = dataset.pipeline.task
    ? { task: dataset.pipeline.task }
    : await chooseTask(label, (await context.work.get(dataset.job)).liveTask);
  const target = (await TASKS[task].training()).targetOf(label);

  const textPerRow = rowStats.textBytes / (rows.train + rows.test);
  // A number of a vector is stored with its index.
  const cellsPerRow = dataset.fields.length + (2 * rowStats.vectorEntries) / (rows.train + rows.test);
  const affordable = Math.min(SAMPLE_TEXT_BYTES / textPerRow, SAMPLE_CELLS / cellsPerRow);
  const wanted = Math.max(FEWEST_SAMPLE_ROWS, Math.min(SAMPLE_ROWS, affordable));
  return {
    ...dataset,
    rowStats: refs.rowStats,
    pipeline: withTask(dataset.pipeline, task),
    target,
    notice,
    rowCounts: rows,
    sampleRates: byRole((role) => Math.min(1, wanted / rows[role])),
  };
}

export function labelFacts({ pipeline, labelType }: Dataset, { labels }: RowStats): LabelFacts {
  const parsed = parseExpression(pipeline.label);
  return {
    expression: pipeline.label,
    type: labelType,
    isNamedAsCode: parsed.kind === 'column' && isLabelNamedAsCode(parsed.name),
    ...labels,
    hasTestFiles: pipeline.test !== undefined,
    options: pipeline.taskOptions,
  };
}

function rowFlowOf({ preparation: { split } }: Dataset, { rowFlow, labels }: RowStats): RowFlow[] {
  const [train, test] = [labels.train.rows, labels.test.rows];
  return [
    ...rowFlow.train,
    ...(split
      ? [
          {
            step: 'split',
            detail: `${split.train} to train, seed ${split.seed}`,
            rowsIn: train + test,
            rowsOut: train,
          },
        ]
      : []),
    ...rowFlow.test.map((step) => ({ ...step, step: `test ${step.step}` })),
  ];
}

function noRows(rowFlow: readonly RowFlow[], what: string): UserError {
  const { step = 'split', detail = '', rowsIn = 0 } = rowFlow.find(({ rowsOut }) => rowsOut === 0) ?? {};
  const causes: Record<string, string> = {
    read:
      rowsIn > 0
        ? `all ${rowsIn} were unreadable and skipped. Remove badRows: skip to see why`
        : 'the files have none that the filters allow',
    filter: `none of ${rowsIn} passes the filter \`${detail}\`. Check it against the data`,
    sample: `the sample took none of ${rowsIn}. Raise its fraction`,
    label: `the label \`${detail}\` is null in all ${rowsIn}. Check it against the data`,
    split: 'the split gave them all to the test set. Add rows, or set split: none',
  };
  return new UserError(
    'no-rows',
    `No ${what} are left: ${rowFlow.length === 0 ? causes.read : causes[step]}.`,
  );
}
