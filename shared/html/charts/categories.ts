import { distinctValues } from '../../data/profile/distribution.ts';
import { isNull, NULL_CODE, type ScalarColumn } from '../../data/table/column.ts';
import { sum } from '../../sum.ts';
import { counted } from '../../words.ts';
import { numberLabel, valueLabel } from '../text.ts';

export interface Category {
  label: string;
  rows: number;
  /** The missing values, or the rare ones together. */
  isRemainder?: boolean;
}

/** At most `most` values and then the remainders: strings by frequency, numbers in order. */
export function categorize(
  column: ScalarColumn,
  most: number,
): { categories: Category[]; categoryOf(row: number): number } {
  const { ids, values } = identifyValues(column);
  const kept = [...values.keys()].sort((a, b) => values[b].rows - values[a].rows).slice(0, most);
  kept.sort((a, b) => values[a].order - values[b].order);
  const categories: Category[] = kept.map((id) => ({ label: values[id].label(), rows: values[id].rows }));
  const addRemainder = (label: string, rows: number) =>
    rows > 0 ? categories.push({ label, rows, isRemainder: true }) - 1 : NULL_CODE;
  const present = sum(values.map(({ rows }) => rows));
  const rare = addRemainder(
    counted(values.length - kept.length, 'other'),
    present - sum(categories.map(({ rows }) => rows)),
  );
  const missing = addRemainder('(missing)', ids.length - present);
  const positions = new Map(kept.map((id, position) => [id, position])).set(NULL_CODE, missing);
  return { categories, categoryOf: (row) => positions.get(ids[row]) ?? rare };
}

function identifyValues(column: ScalarColumn) {
  if (column.type === 'string') {
    const { ids, counts } = distinctValues(column);
    return {
      ids,
      values: counts.map(({ value, count }) => ({ label: () => valueLabel(value), rows: count, order: 0 })),
    };
  }
  const idOf = new Map<number, number>();
  const values: { label(): string; rows: number; order: number }[] = [];
  const ids = new Int32Array(column.values.length).fill(NULL_CODE);
  column.values.forEach((value, row) => {
    if (isNull(column, row) || Number.isNaN(value)) return;
    ids[row] =
      idOf.get(value) ??
      values.push({ label: () => numberLabel(value, column.type, true), rows: 0, order: value }) - 1;
    idOf.set(value, ids[row]);
    values[ids[row]].rows++;
  });
  return { ids, values };
}
