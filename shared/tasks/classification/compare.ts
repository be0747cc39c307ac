// Two classifiers against each other: their classes, and their scores on the same rows.

import type { LabelValue } from '../../data/prepare/labels.ts';
import { countBelow } from '../../data/profile/distribution.ts';
import { sum } from '../../sum.ts';
import type { Difference } from '../difference.ts';
import { varianceOfDifference } from '../difference.ts';
import type { Comparer, ScoredBy } from '../task-training.ts';
import { listClasses } from './classes.ts';
import { logLossOf } from './log-loss.ts';
import type { Classes, ClassScores } from './target.ts';

const SMALLEST_LOSS = 0.005;
const CLASSES_SHOWN = 8;
/** With fewer rows of a class, the variance of an AUC can't be estimated. */
const FEWEST_RANKED_ROWS = 5;

export interface ComparisonRequest {
  /** Class indices. There is at least one row. */
  labels: Int32Array;
  numClasses: number;
  /** Probabilities, `numClasses` a row, with the classes in the same order for both models. */
  candidate: Float64Array;
  live: Float64Array;
}

export const classComparer: Comparer<Classes, ClassScores> = {
  targetChange(target, live, version) {
    const cause = classChange(target, live, version);
    return cause === undefined ? undefined : { cause, allowedBy: ['allowNewClasses', 'allowNewLabel'] };
  },
  areComparable: (target, live) => placesOf(target, live).filter((place) => place >= 0).length >= 2,
  translate(labels, from, to) {
    const places = placesOf(from, to);
    return labels.map((label) => places[label]);
  },
  compare(labels: Int32Array, candidate, live) {
    const { target } = candidate;
    const [own, earlier] = [candidate, live].map((model) => probabilitiesOf(target, model));
    return compareModels({ labels, numClasses: target.classes.length, candidate: own, live: earlier });
  },
  margin: (_metric, { rows }) => 1 / Math.sqrt(rows),
};

export function compareModels(request: ComparisonRequest): Difference {
  const { labels, numClasses } = request;
  const rowsOf = (index: number) => labels.filter((label) => label === index).length;
  const canRank = numClasses === 2 && Math.min(rowsOf(0), rowsOf(1)) >= FEWEST_RANKED_ROWS;
  const measured = canRank ? compareAuc(request) : compareLogLoss(request);
  const gain = measured.candidate - measured.live;
  return { ...measured, rows: labels.length, loss: canRank ? -gain : gain, smallestLoss: SMALLEST_LOSS };
}

type Measurement = Pick<Difference, 'metric' | 'candidate' | 'live' | 'standardError'>;

const mean = (values: Float64Array) => sum(values) / values.length;

function compareLogLoss({ labels, numClasses, ...models }: ComparisonRequest): Measurement {
  const [candidate, live] = [models.candidate, models.live].map((probability) =>
    Float64Array.from(labels, (label, row) => logLossOf(probability[row * numClasses + label] || 0)),
  );
  const standardError = Math.sqrt(varianceOfDifference(candidate, live));
  return { metric: 'logLoss', candidate: mean(candidate), live: mean(live), standardError };
}

/** DeLong's test. */
function compareAuc({ labels, ...models }: ComparisonRequest): Measurement {
  const [candidate, live] = [models.candidate, models.live].map((probability) => {
    // The odds keep apart probabilities that have rounded to 1.
    const odds = Float64Array.from(labels, (_, row) => probability[2 * row + 1] / probability[2 * row] || 0);
    const [negatives, positives] = [0, 1].map((label) => odds.filter((_, row) => labels[row] === label));
    return { positives: placements(positives, negatives), negatives: placements(negatives, positives) };
  });
  const variance =
    varianceOfDifference(candidate.positives, live.positives) +
    varianceOfDifference(candidate.negatives, live.negatives);
  return {
    metric: 'auc',
    candidate: mean(candidate.positives),
    live: mean(live.positives),
    standardError: Math.sqrt(variance),
  };
}

/** The share of the rivals that each score beats, a tie counting half. */
function placements(scores: Float64Array, rivals: Float64Array): Float64Array {
  const ascending = rivals.toSorted();
  const negated = ascending.map((rival) => -rival).reverse();
  return scores.map(
    (score) => 0.5 + (countBelow(ascending, score) - countBelow(negated, -score)) / 2 / rivals.length,
  );
}

/** In the order of the wanted classes, with 0 for one that the model doesn't know. */
function probabilitiesOf(wanted: Classes, { target, scores }: ScoredBy<Classes, ClassScores>): Float64Array {
  const places = placesOf(wanted, target);
  return Float64Array.from({ length: scores.prediction.length * places.length }, (_, at) => {
    const place = places[at % places.length];
    return place < 0 ? 0 : scores.probability[Math.floor(at / places.length) * target.classes.length + place];
  });
}

function placesOf(from: Classes, to: Classes): number[] {
  return from.classes.map((value) => to.classes.findIndex((own) => String(own) === String(value)));
}

function classChange(candidate: Classes, live: Classes, version: number): string | undefined {
  const [own, earlier] = [candidate.classes, live.classes];
  const than = `version ${version}`;
  const list = (classes: LabelValue[]) => listClasses(classes, CLASSES_SHOWN);
  const added = own.filter((value) => !earlier.includes(value));
  const lost = earlier.filter((value) => !own.includes(value));
  if (added.length > 0 && lost.length > 0)
    return `Its classes have ${list(added)} where those of ${than} have ${list(lost)}.`;
  if (added.length > 0) return `Its classes have ${list(added)}, which those of ${than} lack.`;
  if (lost.length > 0) return `Its classes lack ${list(lost)}, which those of ${than} have.`;
  if (own.some((value, at) => value !== earlier[at]))
    return `Its classes, and so its probabilities, are in the order ${list(own)}, and those of ${than} in the order ${list(earlier)}.`;
  return undefined;
}
