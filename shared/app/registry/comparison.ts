// Scores a new version and the live one on rows that neither trained on, or says why that can't be done.

import type { TrainingRows } from '../../data/overlap/training-rows.ts';
import { isRepresentative, type Overlap, unseenRows } from '../../data/overlap/unseen-rows.ts';
import type { LabelledSample } from '../../data/profile/sample.ts';
import type { Table } from '../../data/table/table.ts';
import { takeCodes } from '../../data/table/take.ts';
import { UserError } from '../../errors.ts';
import { asInputs } from '../../model/as-inputs.ts';
import type { Model } from '../../model/model.ts';
import { Predictor } from '../../model/predictor.ts';
import { DUPLICATE_ROWS, hasWarning } from '../../model/summary.ts';
import type { ClassValue } from '../../tasks/classification/classes.ts';
import { type Comparison, compareModels, isClearlyWorse } from '../../tasks/classification/compare.ts';
import { METRIC_WORDS } from '../../words.ts';
import { labelChange } from './contract.ts';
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

export function compareWithLive(candidate: Model, live: Model, rows: ComparisonRows | undefined): Compared {
  const notMade = (why: string, isWorse = false) => ({
    message: `The comparison with version ${live.version} can't be made: ${why}`,
    isWorse,
  });
  if (!rows) return notMade('the model was pushed without data.');
  const shared = placesOf(candidate.classes, live).filter((place) => place >= 0);
  if (labelChange(candidate, live) || shared.length < 2) return notMade('they predict different things.');
  if (rows.heldOut.table.rows === 0) return notMade('there are no rows to score.');
  // The test would fail one such version in forty by chance.
  const isRedrawn = differOnlyInSplit(candidate, live);
  const redrawn = `It has the pipeline and the rows of version ${live.version}, so the two differ only by chance.`;
  try {
    asInputs(rows.heldOut.table, live.inputs);
    const unseen = rowsNeitherTrainedOn(candidate, live, rows);
    if (typeof unseen !== 'string') {
      const { reason, clearlyWorse } = compareOn(unseen, candidate, live);
      if (clearlyWorse && isRedrawn) return { message: redrawn, isWorse: false };
      return { message: reason, isWorse: clearlyWorse };
    }
    const doubt = lossBeyondOverfitting(compareOn(rows.heldOut, candidate, live), candidate, live);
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
  const places = placesOf(candidate.classes, live);
  const keyed = {
    table: asInputs(table, earlier.rows.columns),
    labels: labels.map((label) => places[label]),
  };
  const unseen = unseenRows(earlier.rows, earlier.overlap, keyed, hasWarning(live, DUPLICATE_ROWS));
  if (unseen === 'all') return heldOut;
  if (unseen.length < FEWEST_ROWS_LEFT) return 'too few test rows are known to be new to it.';
  return { table: table.take(unseen), labels: takeCodes(labels, unseen) };
}

/**
 * Rows that the live version trained on flatter it by at most the gap between its training and test metrics. A loss
 * that is clear even without that much is no artefact.
 */
function lossBeyondOverfitting(measured: Comparison, candidate: Model, live: Model): string | undefined {
  const { metric } = measured;
  // Copies among its test rows would hide its gap. The candidate's counts too, in case they went unnoticed.
  if (hasWarning(live, DUPLICATE_ROWS)) return undefined;
  const [gap, ownGap = 0] = [live, candidate].map(({ summary }) => {
    const { train, test } = summary?.metrics ?? {};
    const [trained, tested] = [train?.[metric], test?.[metric]];
    if (!test || typeof trained !== 'number' || typeof tested !== 'number') return undefined;
    // The second term is about two standard errors of the test metric.
    return Math.abs(trained - tested) + 1 / Math.sqrt(test.rows);
  });
  if (gap === undefined || !isClearlyWorse(measured, Math.max(gap, ownGap))) return undefined;
  return (
    `Still, its ${METRIC_WORDS[metric]} is ${measured.candidate.toFixed(3)} and the live version's is ` +
    `${measured.live.toFixed(3)}: clearly worse, by more than overfitting explains.`
  );
}

function compareOn({ table, labels }: LabelledSample, candidate: Model, live: Model): Comparison {
  const { classes } = candidate;
  return compareModels({
    labels,
    numClasses: classes.length,
    candidate: probabilities(candidate, table, classes),
    live: probabilities(live, table, classes),
  });
}

/** In the order of `classes`, with 0 for one that the model doesn't know. */
function probabilities(model: Model, table: Table, classes: readonly ClassValue[]): Float64Array {
  const { probability } = new Predictor(model).score(asInputs(table, model.inputs)).scores;
  const places = placesOf(classes, model);
  return Float64Array.from({ length: table.rows * classes.length }, (_, at) => {
    const place = places[at % classes.length];
    return place < 0 ? 0 : probability[Math.floor(at / classes.length) * model.classes.length + place];
  });
}

function placesOf(classes: readonly ClassValue[], model: Model): number[] {
  return classes.map((value) => model.classes.findIndex((own) => String(own) === String(value)));
}
