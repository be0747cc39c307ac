// The map and merge of an evaluation. They need only scores and labels, so batch scoring uses them too.

import type { StepContext } from '../../engine/flow/context.ts';
import { FAN_OUT } from '../../engine/flow/pass.ts';
import type { WorkStore } from '../../engine/flow/work-store.ts';
import { sumArrays } from '../../statistics.ts';
import { sum } from '../../sum.ts';
import { logLossOf } from './log-loss.ts';
import { groupScores, type SplitScores } from './ranking/groups.ts';
import { type SortedRun, storeRun } from './ranking/sorted-runs.ts';
import type { ClassScores } from './target.ts';

export const CALIBRATION_BINS = 10;
/** Each class's curve costs a sort of all the rows, so past this many classes there are none. */
export const MOST_RANKED_CLASSES = 10;
/** A score, its copies while it is sorted, and its group. */
export const BYTES_PER_RANKED_SCORE = 56;

export interface Tally {
  numClasses: number;
  positive?: number;
  /** Rows by `actual * numClasses + predicted`. */
  confusion: Float64Array;
  /** The sum of the rows' log losses, and of their squares. */
  losses: Float64Array;
  /** For each bin in turn: its rows, their probabilities, and how many of those came true. */
  calibration: Float64Array;
  rankings: Ranking[];
}

/** Every row's score for one class, held here while there are few and else stored. */
export interface Ranking {
  class: number;
  held: (SplitScores & { name: string })[];
  runs: SortedRun[];
}

export interface ScoredClasses {
  /** Tells these rows apart from all others that the run tallies: `test/12`. */
  name: string;
  scores: ClassScores;
  /** Class indices. A row with a negative one has no label and is left out. */
  labels: Int32Array;
  numClasses: number;
  /** By default the last class. Means nothing with more than two. */
  positive?: number;
}

export function tallyScores(request: ScoredClasses, context: StepContext): Promise<Tally> {
  const { name, scores, labels, numClasses } = request;
  const positive = numClasses === 2 ? (request.positive ?? 1) : undefined;
  const counts = {
    numClasses,
    positive,
    confusion: new Float64Array(numClasses * numClasses),
    losses: new Float64Array(2),
    calibration: new Float64Array(3 * CALIBRATION_BINS),
  };
  countOutcomes(scores, labels, counts);
  const classRows = confusionRows(counts.confusion, numClasses).map(sum);
  const ranked = positive === undefined ? [...classRows.keys()] : [positive];
  const rankings = (ranked.length > MOST_RANKED_CLASSES ? [] : ranked).map((index) => {
    const ordered = new Float64Array(sum(classRows));
    const size = classRows[index];
    orderScores(scores, labels, numClasses, index, ordered, Int32Array.of(size, 0));
    const split = { positives: ordered.subarray(0, size), negatives: ordered.subarray(size) };
    return { class: index, held: [{ name, ...split }], runs: [] };
  });
  return keptSmall({ ...counts, rankings }, context);
}

export function mergeTallies(parts: readonly Tally[], context: StepContext): Promise<Tally> {
  return keptSmall(addTallies(parts), context);
}

export function addTallies(parts: readonly Tally[]): Tally {
  return {
    ...parts[0],
    confusion: sumArrays(parts.map((part) => part.confusion)),
    losses: sumArrays(parts.map((part) => part.losses)),
    calibration: sumArrays(parts.map((part) => part.calibration)),
    rankings: parts[0].rankings.map((ranking, i) => ({
      class: ranking.class,
      held: parts.flatMap((part) => part.rankings[i].held),
      runs: parts.flatMap((part) => part.rankings[i].runs),
    })),
  };
}

export function confusionRows(confusion: Float64Array, numClasses: number): number[][] {
  return Array.from({ length: numClasses }, (_, actual) =>
    Array.from(confusion.subarray(actual * numClasses, (actual + 1) * numClasses)),
  );
}

export const heldScores = ({ held }: Ranking) =>
  sum(held.map((part) => part.positives.length + part.negatives.length));

export async function storeHeldScores(tally: Tally, work: WorkStore): Promise<Tally> {
  const rankings: Ranking[] = [];
  for (const ranking of tally.rankings) {
    const runs = [...ranking.runs];
    if (heldScores(ranking) > 0) {
      const origin = [ranking.class, ranking.held.map((part) => part.name)];
      runs.push(await storeRun(groupScores(ranking.held), origin, work));
    }
    rankings.push({ class: ranking.class, held: [], runs });
  }
  return { ...tally, rankings };
}

/** Small enough that one step can sort all that a merge's worth of tallies hold. */
async function keptSmall(tally: Tally, { sizing, work }: StepContext): Promise<Tally> {
  const bytes = sum(tally.rankings.map(heldScores)) * BYTES_PER_RANKED_SCORE;
  return bytes * FAN_OUT > sizing.memoryBytes ? storeHeldScores(tally, work) : tally;
}

function countOutcomes(
  { probability, prediction }: ClassScores,
  labels: Int32Array,
  into: Omit<Tally, 'rankings'>,
) {
  const { numClasses, positive, confusion, losses, calibration } = into;
  for (let row = 0; row < labels.length; row++) {
    const label = labels[row];
    if (label < 0) continue;
    confusion[label * numClasses + prediction[row]]++;
    const rowLoss = logLossOf(knownProbability(probability[row * numClasses + label]));
    losses[0] += rowLoss;
    losses[1] += rowLoss * rowLoss;
    const claimed = positive ?? prediction[row];
    const confidence = knownProbability(probability[row * numClasses + claimed]);
    const bin = 3 * Math.min(CALIBRATION_BINS - 1, (confidence * CALIBRATION_BINS) | 0);
    calibration[bin]++;
    calibration[bin + 1] += confidence;
    calibration[bin + 2] += +(label === claimed);
  }
}

/** A margin that overflows both ways gives NaN. Such a row counts as confidently wrong. */
const knownProbability = (probability: number) => (Number.isNaN(probability) ? 0 : probability);

/**
 * Writes the rest's scores from `next[0]` and the class's from `next[1]`, without a branch to mispredict.
 * Two classes are ranked by margin, as in Spark, since extreme probabilities round into false ties.
 */
function orderScores(
  scores: ClassScores,
  labels: Int32Array,
  numClasses: number,
  index: number,
  into: Float64Array,
  next: Int32Array,
) {
  const values = numClasses === 2 ? scores.rawPrediction : scores.probability;
  for (let row = 0; row < labels.length; row++) {
    if (labels[row] < 0) continue;
    const value = values[row * numClasses + index];
    const score = numClasses === 2 ? value - values[2 * row + 1 - index] : value;
    into[next[+(labels[row] === index)]++] = Number.isNaN(score) ? Number.NEGATIVE_INFINITY : score;
  }
}
