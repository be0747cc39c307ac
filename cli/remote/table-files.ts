// A table is pushed with its log, so that the app reads the same rows as a local run.

import {
  committedFolder,
  hasGeneratedName,
  isLogFile,
  type LogEntry,
  logEntryOf,
  tableTitle,
} from '../../shared/data/lake/formats.ts';
import type { SourceListing } from '../../shared/data/lake/list-source.ts';
import type { TableSchema } from '../../shared/data/lake/table.ts';
import type { BlobInfo, BlobStore } from '../../shared/engine/storage/blob-store.ts';
import { byPath } from '../../shared/engine/storage/data-files.ts';
import type { DataFile } from '../../shared/engine/storage/storage.ts';
import { quote, UserError } from '../../shared/errors.ts';

/** The listing's files, then the deletion vectors and logs that they need, with the commits last. */
export function filesToPush({ files, tables, blobs }: SourceListing, path: string): DataFile[] {
  const vectors = files.flatMap(({ table }) => {
    const stored = table?.deletions?.stored;
    return (stored && 'file' in stored && blobs.get(table.root + stored.file.relativePath)) || [];
  });
  const isWhole = (root: string) => [...blobs.keys()].some((blob) => logEntryOf(blob)?.root === root);
  const cut = tables.find(
    ({ path, schema }) =>
      !isWhole(path) && (isRenamed(schema) || files.some(({ table }) => table?.deletions)),
  );
  if (cut) {
    const message = `${path} is part of a ${tableTitle(cut)}, and can't be read rightly without its log. Push the table's folder, and pick rows with a filter.`;
    throw new UserError('usage', message);
  }
  const isCommit = ({ relativePath }: DataFile) => Number(committedFolder(relativePath) !== undefined);
  const logs = [...blobs.values()].filter(({ relativePath }) => {
    const root = logEntryOf(relativePath)?.root;
    return isLogFile(relativePath) && (root === undefined || tables.some((table) => table.path === root));
  });
  return [
    ...new Set([...files, ...vectors]),
    ...logs.sort((a, b) => isCommit(a) - isCommit(b) || byPath(a, b)),
  ];
}

function isRenamed(schema: TableSchema = []): boolean {
  return schema.some(
    ({ name, storedNames, fields }) => storedNames.some((stored) => stored !== name) || isRenamed(fields),
  );
}

/** Leaves out what an earlier push of a table sent: its data files never change. Refuses to mix two logs. */
export async function withoutPushed(
  store: BlobStore,
  name: string,
  files: ReadonlyMap<string, DataFile>,
): Promise<ReadonlyMap<string, DataFile>> {
  const commits = [...files.keys()]
    .flatMap((path) => logEntryOf(path) ?? [])
    .filter(({ format, entry }) => format.commit.test(entry));
  const left = new Map(files);
  for (const root of new Set(commits.map((commit) => commit.root))) {
    const ours = commits.filter((commit) => commit.root === root);
    for await (const blob of store.list(root)) {
      const file = files.get(blob.path);
      if (!file && isForeign(blob.path, ours)) throw otherHistory(blob, name);
      if (file?.size === blob.size && hasGeneratedName(blob.path) && !isLogFile(blob.path))
        left.delete(blob.path);
    }
  }
  return left;
}

/** Entries older than all our commits are those that a clean-up has since deleted here. */
function isForeign(path: string, ours: LogEntry[]): boolean {
  const theirs = logEntryOf(path);
  const numberOf = ({ entry }: LogEntry) => BigInt(/^(?:timeline\/|v)?(\d+)/.exec(entry)?.[1] ?? -1);
  if (theirs?.root !== ours[0].root || !isLogFile(path) || path.endsWith('.avro')) return false;
  return ours.some((commit) => commit.format !== theirs.format || numberOf(commit) <= numberOf(theirs));
}

function otherHistory({ path }: BlobInfo, name: string): UserError {
  return new UserError(
    'conflict',
    `The app has ${JSON.stringify(`data/${path}`)}, which this table's log lacks, so it holds another table or a later version. Delete ${quote(`data/${name}/`)} first, push with --replace, or give another --name.`,
  );
}
