// The tables in or around a location, and which of its files they hold.

import { digest } from '../../engine/flow/digest.ts';
import type { Ref } from '../../engine/flow/work-store.ts';
import type { Scan } from '../../engine/storage/data-files.ts';
import type { Place, Storage } from '../../engine/storage/storage.ts';
import { UserError } from '../../errors.ts';
import { findTableAbove } from './find-table.ts';
import { hasGeneratedName, logEntryOf, marksTable, TABLE_FORMATS, type TableFormat } from './formats.ts';
import type { LakeFile, Snapshot, SnapshotOptions, TableSchema, TableVersion } from './table.ts';
import { TableFolder } from './table-folder.ts';

export interface TableOptions extends SnapshotOptions {
  /** By address. Listings that share it see each table at one version. */
  snapshots?: Map<string, Snapshot>;
}

export type ListedTable = TableVersion & Pick<Snapshot, 'schema' | 'metaColumns'>;

export interface Tables {
  tables: ListedTable[];
  files: LakeFile[];
  /** Files that were put in a table's folder by hand. */
  strays: { title: string; paths: string[] }[];
  isInTable(relativePath: string): boolean;
}

/** One of the two paths is empty. */
interface FoundTable {
  folder: TableFolder<TableFormat>;
  /** The table's folder from the location's. */
  root: string;
  /** The location's folder from the table's. */
  below: string;
}

export function schemaKey(schema: TableSchema): Ref<TableSchema> {
  return `schemas/${digest(schema)}`;
}

export async function listTables(
  storage: Storage,
  place: Place,
  scan: Scan,
  options: TableOptions,
): Promise<Tables> {
  const found = await findTables(storage, place, scan);
  const { version, snapshots = new Map<string, Snapshot>() } = options;
  if (version !== undefined) checkVersioned(found);
  const listed: Tables = {
    tables: [],
    files: [],
    strays: [],
    isInTable: (path) => found.some(({ root }) => path.startsWith(root)),
  };
  for (const table of found) {
    const { folder, root, below } = table;
    const snapshot =
      snapshots.get(folder.address) ?? (await (await folder.format.load()).readSnapshot(folder, options));
    snapshots.set(folder.address, snapshot);
    const files = filesOf(table, snapshot, scan);
    const { version, schema, metaColumns } = snapshot;
    const path = root + below.replace(/[^/]+/g, '..');
    listed.tables.push({ format: folder.format.name, path, version, schema, metaColumns });
    listed.files = listed.files.concat(files);
    listed.strays.push({
      title: `${folder.title} at version ${version}`,
      paths: straysOf(table, files, scan),
    });
  }
  return listed;
}

async function findTables(storage: Storage, place: Place, scan: Scan): Promise<FoundTable[]> {
  const logs = [...listedLogs(scan)];
  // A lone file with a name of the user's own is read as it is, wherever it lies.
  const candidates = scan.files
    .map(({ relativePath }) => relativePath)
    .filter((path) => hasGeneratedName(path) || (scan.kind !== 'file' && /\.parquet$/i.test(path)));

  if (candidates.some((path) => !logs.some(([root]) => path.startsWith(root)))) {
    const above = await findTableAbove(storage, { place, path: scan.folder });
    if (above)
      return [{ folder: new TableFolder(storage, above.root, above.format), root: '', below: above.below }];
  }
  const named = logs.filter(
    ([root, { log }]) => scan.selects(`${root}${log}/0`) || candidates.some((path) => path.startsWith(root)),
  );
  return named
    .filter(([root]) => !named.some(([outer]) => outer !== root && root.startsWith(outer)))
    .map(([root, format]) => ({
      folder: new TableFolder(storage, { place, path: scan.folder + root }, format),
      root,
      below: '',
    }));
}

/** The format of each folder whose log was listed. */
function listedLogs({ blobs }: Scan): Map<string, TableFormat> {
  const formats = new Map<string, TableFormat>();
  const rank = (format?: TableFormat) => (format ? TABLE_FORMATS.indexOf(format) : Infinity);
  for (const path of blobs.keys()) {
    const log = logEntryOf(path);
    if (log && marksTable(log) && rank(log.format) < rank(formats.get(log.root)))
      formats.set(log.root, log.format);
  }
  return formats;
}

function checkVersioned(found: FoundTable[]): void {
  const count = found.filter(({ folder }) => folder.format.name === 'delta').length;
  if (count === 1) return;
  throw new UserError(
    'bad-version',
    `source.version picks a version of one Delta table, and the source holds ${count === 0 ? 'none' : count}. Name the folder that has the _delta_log, or remove source.version.`,
  );
}

function filesOf({ folder, root, below }: FoundTable, snapshot: Snapshot, scan: Scan): LakeFile[] {
  const schema = snapshot.schema && schemaKey(snapshot.schema);
  return snapshot.files.flatMap(({ path, partition = [], deletions, statistics }) => {
    const relativePath = root + path.slice(below.length);
    if (!path.startsWith(below) || !scan.selects(relativePath)) return [];
    const file = scan.blobs.get(relativePath);
    if (!file?.size) {
      const fix = `If a clean-up has deleted it, version ${snapshot.version} can no longer be read. Otherwise copy the whole table again.`;
      throw folder.missing(path, fix);
    }
    return schema ? { ...file, table: { schema, root, partition, deletions }, statistics } : file;
  });
}

/** An engine's own files that the log doesn't name are old or unfinished, which is normal. */
function straysOf({ folder, root }: FoundTable, files: LakeFile[], scan: Scan): string[] {
  const held = new Set(files.map(({ relativePath }) => relativePath));
  const isOwn = (path: string) =>
    held.has(path) ||
    logEntryOf(path) !== undefined ||
    (hasGeneratedName(path) && folder.format.name !== 'stream');
  return scan.files
    .map(({ relativePath }) => relativePath)
    .filter((path) => path.startsWith(root) && !isOwn(path));
}
