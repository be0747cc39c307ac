// An Iceberg snapshot lists manifests, and those list the data files.
import * as z from 'zod';
import { mapConcurrently } from '../../../concurrently.ts';
import { readAvro } from '../avro.ts';
import type { PartitionValue, Snapshot, SnapshotFile, TableColumn } from '../table.ts';
import type { TableFolder } from '../table-folder.ts';
import { type Metadata, readMetadata } from './metadata.ts';

const DELETED = 2;
const DATA = 0;
const DAY_MILLISECONDS = 86_400_000;

const manifestsShape = z.array(z.object({ manifest_path: z.string(), partition_spec_id: z.int() }));
const entriesShape = z.array(
  z.object({
    status: z.int(),
    data_file: z.object({
      content: z.int().default(DATA),
      file_path: z.string(),
      file_format: z.string(),
      partition: z.looseObject({}),
    }),
  }),
);

export async function readSnapshot(folder: TableFolder): Promise<Snapshot> {
  const metadata = await readMetadata(folder);
  const { snapshot, schema } = metadata;
  if (!snapshot) return { version: '-1', schema, files: [] };
  const manifests = await readRecords(
    folder,
    manifestsShape,
    pathIn(folder, metadata, snapshot.manifestList),
  );
  const files = await mapConcurrently(manifests, (manifest) => readManifest(folder, metadata, manifest));
  return { version: snapshot.id, schema, files: files.flat() };
}

async function readManifest(
  folder: TableFolder,
  metadata: Metadata,
  manifest: z.output<typeof manifestsShape>[number],
): Promise<SnapshotFile[]> {
  const entries = await readRecords(folder, entriesShape, pathIn(folder, metadata, manifest.manifest_path));
  const columns = metadata
    .identityColumns(manifest.partition_spec_id)
    .map((id) => metadata.schema.find((column) => id !== undefined && column.id === id));
  return entries.flatMap(({ status, data_file: file }) => {
    if (status === DELETED) return [];
    if (file.content !== DATA)
      throw folder.unsupported(
        'delete files',
        'Write its rows to a new table or to Parquet files, in copy-on-write mode.',
      );
    if (file.file_format.toLowerCase() !== 'parquet')
      throw folder.unsupported('data files that are not Parquet');
    const partition = Object.values(file.partition).flatMap((value, i) => partitionValue(columns[i], value));
    return { path: pathIn(folder, metadata, file.file_path), partition };
  });
}

/** The files of a table that was migrated from Hive lack these columns. Other types are left to the files. */
function partitionValue(column: TableColumn | undefined, value: unknown): PartitionValue[] {
  const { name = '', type } = column ?? {};
  if (!type || !['boolean', 'int', 'long', 'string', 'date'].includes(type)) return [];
  if (value === null) return [{ name, type, text: null }];
  if (typeof value === 'object' || (type === 'string' && typeof value !== 'string')) return [];
  const text =
    type === 'date' ? new Date(Number(value) * DAY_MILLISECONDS).toISOString().split('T')[0] : String(value);
  return [{ name, type, text }];
}

async function readRecords<Shape extends z.ZodType>(folder: TableFolder, shape: Shape, path: string) {
  return folder.parse(shape, await readAvro(folder, path, await folder.read(path)), path);
}

/** By the location that the table records, so that a copy of it is read too. Schemes vary for one place. */
function pathIn(folder: TableFolder, { location }: Metadata, uri: string): string {
  const [root, path] = [location, uri].map((text) => text.replace(/^([a-z][a-z\d+.-]*:)?\/*/i, ''));
  if (!path.startsWith(root)) throw folder.outside();
  return path.slice(root.length);
}
