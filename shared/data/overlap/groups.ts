// Rows that share a key are a group. Copying shows in how many groups there are of each size, and in what they hold.
import { sum } from '../../sum.ts';
import { endOfKey, fileIn, isTestIn, type KeySample, labelIn, MOST_COPIES } from './key-sample.ts';
import { KEY_RANGE } from './row-keys.ts';

/** The groups that have one number of rows. */
export interface Groups {
  size: number;
  count: number;
  /** Pairs of rows in one group that have two labels. */
  disagreements: number;
  /** Groups with no two rows in one file. */
  spread: number;
  testRows: number;
  /** Test rows that share their key with a training row. */
  repeats: number;
  rowsByFile: Map<number, number>;
}

export interface Grouping {
  /** From 0 to MOST_COPIES + 1. */
  bySize: Groups[];
  keys: number;
  /** In all the data, estimated from the sample. */
  allKeys: number;
  /** The chance that any two rows have two labels. */
  chanceDisagreement: number;
}

export const pairsOf = (rows: number) => (rows * (rows - 1)) / 2;

export function groupRows({ limit, entries, counts }: KeySample): Grouping {
  const bySize = Array.from({ length: MOST_COPIES + 2 }, (_, size): Groups => {
    return { size, count: 0, disagreements: 0, spread: 0, testRows: 0, repeats: 0, rowsByFile: new Map() };
  });
  const rowsByLabel = new Map<number, number>();
  let keys = 0;
  for (let start = 0, end = 0; start < entries.length; start = end, keys++) {
    end = endOfKey(entries, start);
    let size = 0;
    let testRows = 0;
    for (let at = start; at < end; at++) {
      size += counts[at];
      if (isTestIn(entries[at])) testRows += counts[at];
      addRows(rowsByLabel, labelIn(entries[at]), counts[at]);
    }
    const groups = bySize[size];
    if (!groups) continue;
    groups.count++;
    groups.testRows += testRows;
    if (testRows < size) groups.repeats += testRows;
    if (size > 1) addContents(groups, entries.subarray(start, end), counts.subarray(start, end));
  }
  const rows = sum(rowsByLabel.values());
  return {
    bySize,
    keys,
    allKeys: (keys * KEY_RANGE) / limit,
    chanceDisagreement: disagreementsAmong(rowsByLabel) / Math.max(1, pairsOf(rows)),
  };
}

function addContents(groups: Groups, entries: Float64Array, counts: Uint32Array): void {
  const rowsByLabel = new Map<number, number>();
  let files = 0;
  for (let at = 0; at < entries.length; at++) {
    const file = fileIn(entries[at]);
    if (at === 0 || file !== fileIn(entries[at - 1])) files++;
    addRows(groups.rowsByFile, file, counts[at]);
    addRows(rowsByLabel, labelIn(entries[at]), counts[at]);
  }
  if (files === groups.size) groups.spread++;
  if (rowsByLabel.size > 1) groups.disagreements += disagreementsAmong(rowsByLabel);
}

function disagreementsAmong(rowsByLabel: ReadonlyMap<number, number>): number {
  const counts = [...rowsByLabel.values()];
  return pairsOf(sum(counts)) - sum(counts.map(pairsOf));
}

export function addRows(rows: Map<number, number>, key: number, count: number): void {
  rows.set(key, (rows.get(key) ?? 0) + count);
}
