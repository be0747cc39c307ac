// Looks a column up in a JSON row.
import { quote, UserError } from '../../errors.ts';
import { nameKey } from '../table/column.ts';

type Row = Record<string, unknown>;

/** By its very name, or else by the one key that differs in case or padding, or else within nested objects. */
export function valueFinder(name: string): (row: Row, index: number) => unknown {
  const wanted = nameKey(name.trim());
  const path = name.split('.');
  return (row, index) => {
    if (Object.hasOwn(row, name)) return row[name] ?? null;
    const exact = atPath(row, path);
    if (exact !== undefined) return exact;
    const found = matches(row, wanted);
    if (found.length === 1) return found[0].value ?? null;
    const location = { row: index + 1, column: name };
    if (found.length === 0) {
      const message = `Row ${location.row} has no column ${quote(name)}. Add it, as null if its value is unknown.`;
      throw new UserError('missing-column', message, location);
    }
    const message = `Row ${location.row} has both ${quote(found[0].key)} and ${quote(found[1].key)}, and names ignore case. Keep one.`;
    throw new UserError('duplicate-column', message, location);
  };
}

/** Whether a nested object of the row, or a null in its place, gives the column. */
export function hasNested(row: Row, name: string): boolean {
  return atPath(row, name.split('.')) !== undefined || matches(row, nameKey(name.trim())).length > 0;
}

/** The usual case, which spares a search through every key for each field of a wide struct. */
function atPath(row: Row, path: readonly string[]): unknown {
  let value: unknown = row;
  for (const key of path) {
    if (!isObject(value) || !Object.hasOwn(value, key)) return undefined;
    value = value[key];
  }
  return value;
}

function isObject(value: unknown): value is Row {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function matches(row: Row, wanted: string): { key: string; value: unknown }[] {
  const keys = Object.keys(row);
  const own = keys.filter((key) => nameKey(key.trim()) === wanted);
  if (own.length > 0) return own.map((key) => ({ key, value: row[key] }));
  return keys.flatMap((key) => {
    const prefix = `${nameKey(key.trim())}.`;
    if (!wanted.startsWith(prefix)) return [];
    const value = row[key];
    // The fields of a null struct are null.
    if (value === null) return { key, value };
    if (!isObject(value)) return [];
    const inner = matches(value, wanted.slice(prefix.length));
    return inner.map((match) => ({ ...match, key: `${key}.${match.key}` }));
  });
}
