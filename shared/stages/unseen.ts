import { quote, type Warning } from '../errors.ts';

/** Rows whose category in one column training never saw. */
export interface Unseen {
  column: string;
  rows: number;
  example: string | null;
  /** Where its index is a feature, and so can't be left out: the level that stands in, such as `plan = basic`. */
  takenFor?: string;
}

const NAMED_COLUMNS = 10;

/** Adds up the counts of several tables; the earliest example stays. */
export function mergeUnseen(parts: readonly (readonly Unseen[])[]): Unseen[] {
  const byColumn = new Map<string, Unseen>();
  for (const part of parts.flat()) {
    const earlier = byColumn.get(part.column);
    byColumn.set(part.column, earlier ? { ...earlier, rows: earlier.rows + part.rows } : part);
  }
  return [...byColumn.values()];
}

/** None or one. */
export function unseenWarnings(unseen: readonly Unseen[]): Warning[] {
  if (unseen.length === 0) return [];
  const named = unseen.slice(0, NAMED_COLUMNS).map(({ column, rows, example, takenFor }) => {
    const value = example === null ? 'null' : quote(example);
    const which = rows === 1 ? `1 row: ${value}` : `${rows} rows, such as ${value}`;
    return `${quote(column)} (${which}${takenFor === undefined ? '' : `; taken for ${quote(takenFor)}`})`;
  });
  const more = unseen.length > NAMED_COLUMNS ? ` and ${unseen.length - NAMED_COLUMNS} more columns` : '';
  const effect = unseen.some(({ takenFor }) => takenFor !== undefined)
    ? 'have no effect of their own'
    : 'contribute nothing';
  const message =
    `Categories that training never saw ${effect}, in ${named.join(', ')}${more}. ` +
    'Check their spelling, or train on data that has them.';
  return [{ code: 'unseen-categories', message }];
}
