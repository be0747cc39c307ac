// A table's Parquet file, seen through the schema of the version that is read.

import type { ByteSource } from '../../engine/storage/blob-store.ts';
import { openParquet, type ParquetReader } from '../formats/parquet/open.ts';
import { type SchemaColumn, withDistinctNames } from '../formats/parquet/schema.ts';
import { type Field, nameKey, type ScalarType } from '../table/column.ts';
import { Table } from '../table/table.ts';
import { nullColumn } from '../table/values.ts';
import { widen } from '../table/widen.ts';
import type { TableColumn, TableSchema } from './table.ts';

const OPAQUE =
  'has a type that blobfit does not read, such as a variant. Leave it out, or write it as plain columns';

type Finder = (name: string, id?: number) => TableColumn | undefined;

/** Columns take the table's names and types. Those that it has dropped are gone, and those added since are null. */
export async function openWithSchema(source: ByteSource, schema: TableSchema): Promise<ParquetReader> {
  const reader = await openParquet(source, (columns) => withTableNames(columns, schema));
  const stored = new Set(reader.paths.map(({ name }) => nameKey(name)));
  const types = new Map(scalarFields(schema, '', stored).map((field) => [nameKey(field.name), field]));
  const added = new Map([...types].filter(([key]) => !stored.has(key)));
  const widened = reader.fields.map(({ name, type }) => {
    const logged = types.get(nameKey(name))?.type ?? type;
    return { name, type: reader.untyped.includes(name) ? logged : widen([type, logged]) };
  });
  return {
    ...reader,
    fields: [...widened, ...added.values()],
    untyped: reader.untyped.filter((name) => !types.has(nameKey(name))),
    async read(rowGroups, names, wishes, slice) {
      const table = await reader.read(
        rowGroups,
        names.filter((name) => !added.has(nameKey(name))),
        wishes,
        slice,
      );
      const columnOf = (name: string) => {
        const field = added.get(nameKey(name));
        return field ? nullColumn(wishes?.get(name) ?? field.type, table.rows) : table.column(name);
      };
      return new Table(
        table.rows,
        names.map((name) => [name, columnOf(name)]),
      );
    },
  };
}

function withTableNames(columns: SchemaColumn[], schema: TableSchema): SchemaColumn[] {
  // Files that were there before the table have no ids.
  const hasIds = columns.some(({ ids }) => ids[0] !== undefined);
  const finders = new Map<TableSchema, Finder>();
  const renamed = new Map<string, SchemaColumn>();
  for (const column of columns) {
    const path: string[] = [];
    let fields: TableSchema | undefined = schema;
    let match: TableColumn | undefined;
    while (fields && path.length < column.path.length) {
      const find: Finder = finders.get(fields) ?? finderIn(fields, hasIds);
      finders.set(fields, find);
      match = find(column.path[path.length], column.ids[path.length]);
      if (match) path.push(match.name);
      fields = match?.fields;
    }
    if (!match) continue;
    const place = { name: path.join('.'), path, ids: column.ids.slice(0, path.length) };
    const isOpaque = path.length < column.path.length;
    renamed.set(JSON.stringify(path), isOpaque ? { ...place, reason: OPAQUE } : { ...column, ...place });
  }
  return withDistinctNames([...renamed.values()]);
}

function finderIn(fields: TableSchema, hasIds: boolean): Finder {
  if (hasIds && fields.some(({ id }) => id !== undefined)) {
    const byId = new Map(fields.map((field) => [field.id, field]));
    return (_name, id) => byId.get(id);
  }
  const byName = new Map(
    fields.flatMap((field) => field.storedNames.map((name) => [nameKey(name), field] as const)),
  );
  return (name) => byName.get(nameKey(name));
}

/** A struct that the file holds as one column is a vector. */
function scalarFields(columns: TableSchema, prefix: string, stored: Set<string>): Field<ScalarType>[] {
  return columns.flatMap(({ name: own, type, fields }) => {
    const name = prefix + own;
    if (fields) return stored.has(nameKey(name)) ? [] : scalarFields(fields, `${name}.`, stored);
    return type ? [{ name, type }] : [];
  });
}
