// Scores a new version and the live one on rows that neither trained on, or says why that can't be done.

import type { TrainingRows } from '../../data/overlap/training-rows.ts';
import { isRepresentative, type Overlap, unseenRows } from '../../data/overlap/unseen-rows.ts';
import { takeLabels } from '../../data/prepare/labels.ts';
import type { LabelledSample } from '../../data/profile/sample.ts';
import type { Table } from '../../data/table/table.ts';
import { UserError } from '../../errors.ts';
import { asInputs } from '../../model/as-inputs.ts';
import type { Model } from '../../model/model.ts';
import { Predictor } from '../../model/predictor.ts';
import { hasWarning } from '../../model/summary.ts';
import type { Difference } from '../../tasks/difference.ts';
import { bothValues, describeDifference, isClearlyWorse } from '../../tasks/difference.ts';
import { metricValue } from '../../tasks/metric.ts';
import type { Scores, Target } from '../../tasks/prediction.ts';
import { METRICS } from '../../tasks/registry.ts';
import type { Comparer, ScoredBy, TaskTraining } from '../../tasks/task-training.ts';
import { DUPLICATE_ROWS } from '../../warning-codes.ts';
import { labelChange, taskChange } from './contract.ts';
import { differOnlyInSplit } from './same-inputs.ts';
import { keepsSplit } from './same-split.ts';

const FEWEST_ROWS_LEFT = 30;

/** What a run has to compare on. */
export interface ComparisonRows {
  /** The raw columns of some test rows or, where there are none, of training rows. */
  heldOut: LabelledSample;
  /** Of the version that was live when the run began. */
  earlier?: { version: number; rows: TrainingRows; overlap: Overlap };
}

export interface Compared {
  message: string;
  isWorse: boolean;
}

export function compareWithLive(
  candidate: Model,
  live: Model,
  rows: ComparisonRows | undefined,
  task: TaskTraining,
): Compared {
  const { comparer } = task;
  const notMade = (why: string, isWorse = false) => ({
    message: `The comparison with version ${live.version} can't be made: ${why}`,
    isWorse,
  });
  if (!rows) return notMade('the model was pushed without data.');
  if (
    taskChange(candidate, live) ||
    labelChange(candidate, live) ||
    !comparer.areComparable(candidate.target, live.target)
  )
    return notMade('they predict different things.');
  if (rows.heldOut.table.rows === 0) return notMade('there are no rows to score.');
  // The test would fail one such version in forty by chance.
  const isRedrawn = differOnlyInSplit(candidate, live);
  const redrawn = `It has the pipeline and the rows of version ${live.version}, so the two differ only by chance.`;
  const compareOn = ({ table, labels }: LabelledSample) =>
    comparer.compare(labels, scoredBy(candidate, table), scoredBy(live, table));
  try {
    asInputs(rows.heldOut.table, live.inputs);
    const unseen = rowsNeitherTrainedOn(candidate, live, rows, task);
    if (typeof unseen !== 'string') {
      const difference = compareOn(unseen);
      const clearlyWorse = isClearlyWorse(difference);
      if (clearlyWorse && isRedrawn) return { message: redrawn, isWorse: false };
      return { message: describeDifference(difference, METRICS[difference.metric]), isWorse: clearlyWorse };
    }
    const doubt = lossBeyondOverfitting(compareOn(rows.heldOut), candidate, live, comparer);
    return doubt && !isRedrawn ? notMade(`${unseen} ${doubt}`, true) : notMade(unseen);
  } catch (error) {
    // A live model that can't score today's rows is no better than one that can.
    if (error instanceof UserError) return notMade(`it can't score the new rows. ${error.message}`);
    throw error;
  }
}

/** Or else why there are none. */
function rowsNeitherTrainedOn(
  candidate: Model,
  live: Model,
  { heldOut, earlier }: ComparisonRows,
  task: TaskTraining,
): LabelledSample | string {
  if (!candidate.summary?.metrics.test) return 'there are no test rows.';
  if (hasWarning(candidate, DUPLICATE_ROWS)) return 'the test rows repeat training rows.';
  if (earlier?.version !== live.version || !isRepresentative(earlier.rows)) {
    if (!live.provenance) return 'it was imported, and may have trained on the test rows.';
    const isProven =
      candidate.provenance &&
      !hasWarning(live, DUPLICATE_ROWS) &&
      keepsSplit(candidate.provenance, live.provenance);
    return isProven ? heldOut : 'it may have trained on the test rows, and no record shows on which.';
  }
  const { table, labels } = earlier.overlap.sample;

  const keyed = {
    table: asInputs(table, earlier.rows.columns),
    labels: task.labelCodes(task.comparer.translate(labels, candidate.target, live.target)),
  };
  const unseen = unseenRows(earlier.rows, earlier.overlap, keyed, hasWarning(live, DUPLICATE_ROWS));
  if (unseen === 'all') return heldOut;
  if (unseen.length < FEWEST_ROWS_LEFT) return 'too few test rows are known to be new to it.';
  return { table: table.take(unseen), labels: takeLabels(labels, unseen) };
}

/**
 * Rows that the live version trained on flatter it by at most the gap between its training and test metrics. A loss
 * that is clear even without that much is no artefact.
 */
function lossBeyondOverfitting(
  measured: Difference,
  candidate: Model,
  live: Model,
  comparer: Comparer,
): string | undefined {
  const { metric } = measured;
  // Copies among its test rows would hide its gap. The candidate's counts too, in case they went unnoticed.
  if (hasWarning(live, DUPLICATE_ROWS)) return undefined;
  const [gap, ownGap = 0] = [live, candidate].map(({ summary }) => {
    const { train, test } = summary?.metrics ?? {};
    const [trained, tested] = [metricValue(train, metric), metricValue(test, metric)];
    if (!test || trained === undefined || tested === undefined) return undefined;
    return Math.abs(trained - tested) + comparer.margin(metric, test);
  });
  if (gap === undefined || !isClearlyWorse(measured, Math.max(gap, ownGap))) return undefined;
  return `Still, ${bothValues(measured, METRICS[metric])}: clearly worse, by more than overfitting explains.`;
}

function scoredBy(model: Model, table: Table): ScoredBy<Target, Scores> {
  return { target: model.target, scores: new Predictor(model).score(asInputs(table, model.inputs)).scores };
}
