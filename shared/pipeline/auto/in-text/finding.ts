// What is found in a column of text that holds numbers or dates.

import type { CellOptions } from '../../../data/formats/cells/options.ts';
import type { ValueCount } from '../../../data/profile/distribution.ts';

/** A column's sampled values that are not null, with ASCII digits and signs. */
export interface Written {
  name: string;
  values: readonly (ValueCount & { original: string })[];
  /** How many rows they stand for. */
  rows: number;
  /** The column with ASCII digits and signs, as SQL. */
  sql: string;
  source: CellOptions;
}

export interface Finding {
  kind: 'numbers' | 'dates';
  /** Reads them, and gives null for other values. Where there is a doubt, it is only offered. */
  sql: string;
  example: string;
  /** Why they are not read unasked. */
  doubt?: string;
  /** A setting that settles the doubt, in place of a derived column. */
  fix?: string;
  /** Gives each value's unit, where they differ. */
  unitSql?: string;
  /** They are read, but on a guess that the user must hear of. */
  guess?: string;
}

export const rowsOf = (values: readonly { count: number }[]) =>
  values.reduce((rows, { count }) => rows + count, 0);

/** The share of the rows whose value passes the test. */
export function shareOf<Value extends { count: number }>(
  values: readonly Value[],
  test: (value: Value) => unknown,
): number {
  return rowsOf(values.filter(test)) / rowsOf(values);
}

/** The values that have each key, the commonest key first. */
export function groupsOf<Value extends { count: number }>(
  values: readonly Value[],
  keyOf: (value: Value) => string,
): Value[][] {
  const groups = new Map<string, Value[]>();
  for (const value of values) {
    const key = keyOf(value);
    if (!groups.get(key)?.push(value)) groups.set(key, [value]);
  }
  const sized = Array.from(groups.values(), (group) => ({ group, rows: rowsOf(group) }));
  return sized.sort((a, b) => b.rows - a.rows).map(({ group }) => group);
}

export const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{M}]+/gu) ?? [];
export const numbersOf = (text: string): string[] => text.match(/\d+(?:[.,]\d+)*/g) ?? [];
