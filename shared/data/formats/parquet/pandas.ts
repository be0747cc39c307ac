import { FILE, KEY_VALUE } from './format.ts';
import type { Struct } from './thrift.ts';

/** The columns that hold a DataFrame's index, by pandas' own metadata. A RangeIndex has none. */
export function pandasIndexColumns(footer: Struct): string[] {
  const entry = footer.structs(FILE.keyValues).find((entry) => entry.text(KEY_VALUE.key) === 'pandas');
  try {
    const columns: unknown[] = JSON.parse(entry?.text(KEY_VALUE.value) ?? '{}').index_columns ?? [];
    return columns.filter((column) => typeof column === 'string');
  } catch {
    return [];
  }
}
