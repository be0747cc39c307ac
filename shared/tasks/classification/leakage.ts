// Each column alone predicts each row by the vote of the other rows with a like value. A row has no vote of
// its own and rare values are pooled, so ids and free text, which merely tell rows apart, predict nothing.

import { type LabelledSample, scatteredRows } from '../../data/profile/sample.ts';
import { takeCodes } from '../../data/table/take.ts';
import { wilsonInterval } from '../../statistics.ts';
import { type Grouping, groupRows } from '../like-values.ts';

/**
 * A leak leaves at most this share of the mistakes made by guessing the largest class. Honest measurements
 * often separate classes well, while a code that does so has usually been set from the outcome.
 */
const MISTAKES_LEFT = { code: 0.2, measurement: 0.1 };
/** Rows beyond those on which guessing makes this many mistakes add nothing but time. */
const ENOUGH_MISTAKES = 800;

export interface Leak {
  column: string;
  /** Of the column alone, and of guessing the largest class. */
  accuracy: number;
  baseline: number;
}

/** The strongest first. */
export function findLeaks(
  sample: LabelledSample<Int32Array>,
  columns: readonly string[],
  numClasses: number,
): Leak[] {
  const { table, labels } = thinned({ ...sample, table: sample.table.keep(columns) }, numClasses);
  const guessingMistakes = countGuessingMistakes(labels, numClasses);
  const accuracyWith = (mistakes: number) => 1 - mistakes / labels.length;
  return table.columns
    .flatMap(([name, column]) => {
      const grouping = groupRows(column);
      const mistakes = grouping ? countMistakes(grouping, labels, numClasses) : guessingMistakes;
      if (!grouping || mistakes >= guessingMistakes) return [];
      const [, left] = wilsonInterval(mistakes, guessingMistakes);
      if (left > MISTAKES_LEFT[grouping.kind]) return [];
      return [{ column: name, accuracy: accuracyWith(mistakes), baseline: accuracyWith(guessingMistakes) }];
    })
    .sort((a, b) => b.accuracy - a.accuracy);
}

function countGuessingMistakes(labels: Int32Array, numClasses: number): number {
  const classRows = new Int32Array(numClasses);
  for (let row = 0; row < labels.length; row++) classRows[labels[row]]++;
  return labels.length - Math.max(...classRows);
}

function thinned(
  { table, labels }: LabelledSample<Int32Array>,
  numClasses: number,
): LabelledSample<Int32Array> {
  const share = (ENOUGH_MISTAKES * (numClasses - 1)) / countGuessingMistakes(labels, numClasses);
  if (share >= 1) return { table, labels };
  const rows = scatteredRows(table.rows, share * table.rows);
  return { table: table.take(rows), labels: takeCodes(labels, rows) };
}

/** A tied vote counts as a mistake. */
function countMistakes({ groups, size }: Grouping, labels: Int32Array, numClasses: number): number {
  const votes = new Int32Array(size * numClasses);
  for (let row = 0; row < labels.length; row++) votes[groups[row] * numClasses + labels[row]]++;
  let mistakes = labels.length;
  for (let group = 0; group < size; group++) {
    const ranked = votes.subarray(group * numClasses, (group + 1) * numClasses).sort();
    if (ranked[numClasses - 1] - 1 > ranked[numClasses - 2]) mistakes -= ranked[numClasses - 1];
  }
  return mistakes;
}
