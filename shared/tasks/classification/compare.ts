// Both models score the same rows, so the test is paired: a row that is hard for both says nothing.

import { countBelow } from '../../data/profile/distribution.ts';
import { logLossOf, varianceOfMean, Z_95 } from '../../statistics.ts';
import { sum } from '../../sum.ts';
import { counted, METRIC_WORDS } from '../../words.ts';

/** On enough rows any difference is significant. A smaller loss than this is not worth holding a release for. */
const SMALLEST_LOSS = { auc: 0.005, logLoss: 0.005 };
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

export interface Comparison {
  clearlyWorse: boolean;
  metric: 'auc' | 'logLoss';
  rows: number;
  candidate: number;
  live: number;
  /** Of the difference between the two. */
  standardError: number;
  reason: string;
}

type Measurement = Omit<Comparison, 'clearlyWorse' | 'rows' | 'reason'>;

export function compareModels(request: ComparisonRequest): Comparison {
  const { labels, numClasses } = request;
  const rowsOf = (index: number) => labels.filter((label) => label === index).length;
  const canRank = numClasses === 2 && Math.min(rowsOf(0), rowsOf(1)) >= FEWEST_RANKED_ROWS;
  const measured = canRank ? compareAuc(request) : compareLogLoss(request);
  const { metric, candidate, live, standardError } = measured;
  const loss = lossOf(measured);
  const beyondChance = loss > Z_95 * standardError;
  const clearlyWorse = isClearlyWorse(measured);
  let verdict = 'no worse';
  if (loss > 0)
    verdict = beyondChance ? 'worse by too little to matter' : 'a difference that chance can explain';
  if (clearlyWorse) verdict = 'clearly worse';
  const reason =
    `On the same ${counted(labels.length, 'row')}, its ${METRIC_WORDS[metric]} is ${candidate.toFixed(3)} ` +
    `and the live version's is ${live.toFixed(3)}: ${verdict}.`;
  return { clearlyWorse, rows: labels.length, ...measured, reason };
}

/** `allowance` is how much the rows may flatter the live model. */
export function isClearlyWorse(measured: Measurement, allowance = 0): boolean {
  const loss = lossOf(measured) - allowance;
  return loss > Z_95 * measured.standardError && loss > SMALLEST_LOSS[measured.metric];
}

const lossOf = ({ metric, candidate, live }: Measurement) =>
  metric === 'auc' ? live - candidate : candidate - live;

const mean = (values: Float64Array) => sum(values) / values.length;

function varianceOfDifference(a: Float64Array, b: Float64Array): number {
  const differences = a.map((value, i) => value - b[i]);
  return varianceOfMean(a.length, sum(differences), sum(differences.map((value) => value * value)));
}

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
