// A glance at one file of a table, with the table's columns and without the rows that it has deleted.
import { deletedRows } from '../../data/lake/delta/deletion-vector.ts';
import type { SourceListing } from '../../data/lake/list-source.ts';
import type { LakeFile } from '../../data/lake/table.ts';
import { openWithSchema } from '../../data/lake/table-reader.ts';
import { castColumn } from '../../data/sql/cast.ts';
import { findField } from '../../data/table/column.ts';
import { stringColumn } from '../../data/table/values.ts';
import { openDataFile } from '../../engine/storage/data-files.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import { sum } from '../../sum.ts';
import { describe, previewParquet } from './data-preview.ts';
import type { Preview } from './responses.ts';

export async function previewTable(
  storage: Storage,
  file: LakeFile,
  { files, tables }: Pick<SourceListing, 'files' | 'tables'>,
): Promise<Preview> {
  const { root, partition = [], deletions } = file.table ?? {};
  const source = openDataFile(storage, file);
  const reader = await openWithSchema(source, tables.find(({ path }) => path === root)?.schema ?? []);

  const read: typeof reader.read = async (rowGroups, names) => {
    const table = await reader.read(rowGroups, names);
    if (!deletions) return table;
    const first = sum(reader.rowGroups.slice(0, rowGroups[0]).map(({ rows }) => rows));
    const rows = { file: source.name, first, count: table.rows };
    const deleted = await deletedRows(deletions, rows, (vector) => openDataFile(storage, vector));
    return table.take(Uint32Array.from(deleted.keys()).filter((row) => !deleted[row]));
  };
  const preview = await previewParquet(source, { ...reader, read });

  // One file has one value of each, so these are told from all the files.
  const partitions = partition.map(({ name, type }) => {
    const texts = files.map(({ table }) => findField(table?.partition ?? [], name)?.text ?? null);
    return describe(name, castColumn(stringColumn(texts), type), texts.length);
  });
  return {
    ...preview,
    columns: [
      ...preview.columns.filter(({ name }) => !findField(partition, name)),
      ...(await Promise.all(partitions)),
    ],
  };
}
