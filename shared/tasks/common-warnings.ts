// The warnings that every task with a label has. A task finds the evidence; the words and the advice are the same.

import type { Warning } from '../errors.ts';
import { quote } from '../errors.ts';
import { counted } from '../words.ts';
import type { Evaluation, Evaluations, Metric } from './metric.ts';
import { formatMetric } from './metric.ts';

const FEWEST_ROWS = { train: 60, test: 30 };
const MOST_LEAKS = 5;
/** The loss by which a model was chosen is a little too low. */
const HELD_OUT_SLACK = 1.25;

export const AGAINST_NO_SIGNAL =
  'Do not rely on it. Add columns that bear on the label, and check that the label is right.';

/** Takes a check for each code, the gravest first. A check gives messages. */
export function inOrderOfGravity<Outcome>(checks: Record<string, (outcome: Outcome) => string[]>) {
  return (outcome: Outcome): Warning[] =>
    Object.entries(checks).flatMap(([code, check]) => check(outcome).map((message) => ({ code, message })));
}

export interface LeakyColumn {
  column: string;
  /** A clause. */
  evidence: string;
}

export function leakMessages(leaks: readonly LeakyColumn[]): string[] {
  return leaks
    .slice(0, MOST_LEAKS)
    .map(
      ({ column, evidence }) =>
        `Column ${quote(column)} nearly decides the label: ${evidence}. If it is set with or after the outcome, ` +
        'the scores are too good to be true. Take it out of the features and train again.',
    );
}

/**
 * Whether the test loss, by its interval, is what held-out training rows promised. A closer fit to the model's own
 * rows is then no fault: boosted trees have that at their best.
 */
export function keepsItsPromise(
  heldOutLoss: number | undefined,
  testLoss: readonly number[] | undefined,
): boolean {
  return heldOutLoss !== undefined && testLoss !== undefined && testLoss[0] <= HELD_OUT_SLACK * heldOutLoss;
}

export function overfitMessage(metric: Metric, trained: number, tested: number, advice: string): string {
  const [before, after] = [trained, tested].map((value) => formatMetric(metric, value, 2));
  return `The model has memorised its training rows: its ${metric.title} is ${before} on them but ${after} on the test rows. ${advice}`;
}

/** `otherShortage` says what else a set lacks that has rows enough in all. */
export function fewRows<Own extends Evaluation>(
  { train, test }: Evaluations<Own>,
  otherShortage?: (evaluation: Own, set: 'train' | 'test', noun: string) => string | undefined,
): string[] {
  const shortage = (evaluation: Own, set: 'train' | 'test', noun: string) =>
    evaluation.metrics.rows < FEWEST_ROWS[set]
      ? `The data has only ${counted(evaluation.metrics.rows, noun)}`
      : otherShortage?.(evaluation, set, noun);
  const inTraining = shortage(train, 'train', 'training row');
  if (inTraining)
    return [`${inTraining}, too few to learn from reliably. Add rows, or loosen the filters and sampling.`];
  const inTest = test && shortage(test, 'test', 'test row');
  return inTest ? [`${inTest}, so the test metrics are rough. Add rows, or hold out more of them.`] : [];
}
