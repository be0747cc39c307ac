// A table's Parquet file, seen through the table's schema of today.
import type { ParquetReader } from '../formats/parquet/open.ts';
import { widen } from '../source/widen.ts';
import { type Field, findField, nameKey, type ScalarType } from '../table/column.ts';
import { Table } from '../table/table.ts';
import { nullColumn } from '../table/values.ts';
import type { TableSchema } from './table.ts';

/** Columns take the table's names. Those that it has dropped are gone, and those added since are null. */
export function throughSchema(reader: ParquetReader, schema: TableSchema): ParquetReader {
  const stored = new Map<string, string>();
  const fields: Field<ScalarType>[] = [];
  const unreadable: ParquetReader['unreadable'] = [];
  const own = reader.fields;
  for (const { name, physicalName, type } of schema) {
    const field = findField(own, physicalName);
    const fault = findField(reader.unreadable, physicalName);
    if (field) stored.set(nameKey(name), field.name);
    if (fault) unreadable.push({ ...fault, name });
    else if (field) fields.push({ name, type: widen([field.type, type ?? field.type]) });
    else if (type) fields.push({ name, type });
  }
  return {
    fields,
    unreadable,
    untyped: [],
    vectors: [],
    paths: [],
    indexes: [],
    rowGroups: reader.rowGroups.map(({ rows, bounds }) => ({
      rows,
      bounds: (name) => (stored.has(nameKey(name)) ? bounds(stored.get(nameKey(name)) ?? '') : undefined),
    })),
    async read(rowGroups, names, types = new Map()) {
      const wishes = new Map(
        [...types].flatMap(([name, type]) =>
          stored.has(nameKey(name)) ? [[stored.get(nameKey(name)) ?? '', type] as const] : [],
        ),
      );
      const table = await reader.read(
        rowGroups,
        names.flatMap((name) => stored.get(nameKey(name)) ?? []),
        wishes,
      );
      return new Table(
        table.rows,
        names.map((name) => {
          const own = stored.get(nameKey(name));
          return [
            name,
            own === undefined
              ? nullColumn(findField(fields, name)?.type ?? 'string', table.rows)
              : table.column(own),
          ];
        }),
      );
    },
  };
}
