import { quote } from '../../errors.ts';
import { fold } from '../../words.ts';
import { quoteName } from '../sql/quote.ts';
import type { Table } from '../table/table.ts';
import { byFrequency, distinctValues, isFreeText } from './distribution.ts';

/** Below this share of the rows, a second spelling does a model no harm. */
const NOTABLE_SHARE = 0.01;

/** Says where a category has values that differ only in case, padding or Unicode form. */
export function lookalikeCategories(table: Table, columns: readonly string[]): string[] {
  return table.keep(columns).columns.flatMap(([name, column]) => {
    if (column.type !== 'string' || isFreeText(column)) return [];
    const { counts } = distinctValues(column);
    // Values that seldom repeat are short texts, whose words lose their case anyway.
    if (2 * counts.length > table.rows) return [];
    const pairs = secondSpellings(counts.sort(byFrequency), ({ value }) => value);
    if (pairs.reduce((rows, [, { count }]) => rows + count, 0) <= NOTABLE_SHARE * table.rows) return [];
    const [usual, other] = pairs[0].map(({ value }) => quote(value));
    return `Column ${quote(name)} holds both ${usual} and ${other}, which count as different values. If they mean the same, derive it as lower(trim(${quoteName(name)})).`;
  });
}

/** Each item that looks like an earlier one, after that one. */
export function secondSpellings<Item>(
  items: readonly Item[],
  textOf: (item: Item) => string,
): [Item, Item][] {
  const firsts = new Map<string, Item>();
  return items.flatMap((item): [Item, Item][] => {
    const key = fold(textOf(item));
    const first = firsts.get(key);
    if (first !== undefined) return [[first, item]];
    firsts.set(key, item);
    return [];
  });
}
