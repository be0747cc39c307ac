// Each column alone predicts each row by the vote of the other rows with a like value. A row has no vote of
// its own and rare values are pooled, so ids and free text, which merely tell rows apart, predict nothing.

import {
  countBelow,
  countDistinct,
  distinctValues,
  hasNumber,
  isFreeText,
  sortedValues,
} from '../../data/profile/distribution.ts';
import { type LabelledSample, scatteredRows } from '../../data/profile/sample.ts';
import {
  type Column,
  isNumberColumn,
  NULL_CODE,
  type NumberColumn,
  type StringColumn,
} from '../../data/table/column.ts';
import { takeCodes } from '../../data/table/take.ts';
import { wilsonInterval } from '../../statistics.ts';

/**
 * A leak leaves at most this share of the mistakes made by guessing the largest class. Honest measurements
 * often separate classes well, while a code that does so has usually been set from the outcome.
 */
const MISTAKES_LEFT = { code: 0.2, measurement: 0.1 };
const MOST_NUMERIC_CODES = 10;
const SMALLEST_CATEGORY = 8;
const SMALLEST_BIN = 5;
const MOST_BINS = 250;
/** Rows beyond those on which guessing makes this many mistakes add nothing but time. */
const ENOUGH_MISTAKES = 800;
const MISSING = 0;
const RARE = 1;

export interface Leak {
  column: string;
  /** Of the column alone, and of guessing the largest class. */
  accuracy: number;
  baseline: number;
}

/** Rows with a like value have the same number, below `size`. */
interface Grouping {
  groups: Int32Array;
  size: number;
  kind: keyof typeof MISTAKES_LEFT;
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

function groupRows(column: Column): Grouping | undefined {
  if (column.type === 'string') return groupStrings(column);
  return isNumberColumn(column) ? groupNumbers(column) : undefined;
}

function groupStrings(column: StringColumn): Grouping {
  if (isFreeText(column)) {
    return {
      groups: column.codes.map((code) => (code === NULL_CODE ? MISSING : RARE)),
      size: 2,
      kind: 'code',
    };
  }
  const { ids, counts } = distinctValues(column);
  let size = RARE + 1;
  const groupOf = counts.map(({ count }) => (count < SMALLEST_CATEGORY ? RARE : size++));
  return { groups: ids.map((id) => (id === NULL_CODE ? MISSING : groupOf[id])), size, kind: 'code' };
}

function groupNumbers(column: NumberColumn): Grouping {
  const sorted = sortedValues(column);
  const edges = binEdges(sorted);
  const groups = new Int32Array(column.values.length);
  for (let row = 0; row < groups.length; row++) {
    groups[row] = hasNumber(column, row) ? MISSING + 1 + countBelow(edges, column.values[row]) : MISSING;
  }
  const kind = countDistinct(sorted) <= MOST_NUMERIC_CODES ? 'code' : 'measurement';
  return { groups, size: edges.length + 2, kind };
}

/** Each bin's highest value. Equal values share a bin, and a frequent value has one to itself. */
function binEdges(sorted: Float64Array): Float64Array {
  const binRows = Math.max(SMALLEST_BIN, Math.ceil(sorted.length / MOST_BINS));
  const edges: number[] = [];
  for (let next = 1, start = 0; next < sorted.length; next++) {
    if (sorted[next] === sorted[next - 1]) continue;
    const isFrequent = next + binRows <= sorted.length && sorted[next + binRows - 1] === sorted[next];
    if (next - start < binRows && !isFrequent) continue;
    edges.push(sorted[next - 1]);
    start = next;
  }
  return Float64Array.from(edges);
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
