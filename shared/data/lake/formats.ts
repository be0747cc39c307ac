// The layouts in which a log, and not the folder, says which files hold the rows.

import { basename } from 'node:path/posix';
import { parentFolder } from '../../engine/storage/blob-store.ts';
import type { Snapshot, SnapshotOptions, TableFormatName, TableVersion } from './table.ts';
import type { LogLayout, TableFolder } from './table-folder.ts';

export interface TableFormat extends LogLayout {
  name: TableFormatName;
  /** Tested on a path in the log: what shows the folder to be a table. By default, anything. */
  marker?: RegExp;
  load(): Promise<{ readSnapshot(folder: TableFolder, options: SnapshotOptions): Promise<Snapshot> }>;
}

const ICEBERG_METADATA = /^v?\d+(-[^/]+)?(\.gz)?\.metadata\.json(\.gz)?$/;

/** A folder may have several logs, as UniForm writes. The first here is the one that is read. */
export const TABLE_FORMATS: readonly TableFormat[] = [
  {
    name: 'delta',
    title: 'Delta table',
    log: '_delta_log',
    commit: /^\d{20}\.json$/,
    load: () => import('./delta/snapshot.ts'),
  },
  {
    name: 'hudi',
    title: 'Hudi table',
    log: '.hoodie',
    commit: /^(timeline\/)?[\d_]+\.(delta|replace)?commit$/,
    load: () => import('./hudi.ts'),
  },
  {
    name: 'iceberg',
    title: 'Iceberg table',
    log: 'metadata',
    marker: ICEBERG_METADATA,
    commit: ICEBERG_METADATA,
    load: () => import('./iceberg/snapshot.ts'),
  },
  {
    name: 'stream',
    title: 'streaming sink',
    log: '_spark_metadata',
    commit: /^\d+(\.compact)?$/,
    load: () => import('./stream-sink.ts'),
  },
];

export function tableTitle({ format }: Pick<TableVersion, 'format'>): string {
  return TABLE_FORMATS.find(({ name }) => name === format)?.title ?? 'table';
}

/** Databricks leaves these in each folder that a job writes. */
export const COMMIT_MARKER = /^_(started|committed)_(\w+)$/;
/** The names that engines give their files. Only such a file is looked for in a table above the source. */
const GENERATED_NAME =
  /(^|\/)(part-\d|\d+-\d+-|[^/]*([\da-f]{8}(-[\da-f]{4}){3}|_\d+-\d+-\d+_\d{14}))[^/]*$/i;

export function hasGeneratedName(path: string): boolean {
  return GENERATED_NAME.test(path);
}

export interface LogEntry {
  format: TableFormat;
  /** The table's folder. Empty, or ends in a slash. */
  root: string;
  /** The path in the log. Empty for the blob that marks the log's folder. */
  entry: string;
}

/** Where a path lies in a folder that is named like a log. */
export function logEntryOf(path: string): LogEntry | undefined {
  const names = path.split('/');
  for (const [depth, name] of names.entries()) {
    const format = TABLE_FORMATS.find(({ log }) => log === name);
    const entry = format && names.slice(depth + 1).join('/');
    // A folder that merely shares its name with Iceberg's log may hold a table further down.
    if (entry === undefined || !format || (format.marker && entry.includes('/'))) continue;
    return {
      format,
      root: names
        .slice(0, depth)
        .map((folder) => `${folder}/`)
        .join(''),
      entry,
    };
  }
  return undefined;
}

export function marksTable({ format, entry }: Omit<LogEntry, 'root'>): boolean {
  return format.marker?.test(entry) ?? true;
}

/** The folder whose rows this blob changes, if it is a commit. */
export function committedFolder(path: string): string | undefined {
  const log = logEntryOf(path);
  if (log) return log.format.commit.test(log.entry) ? log.root : undefined;
  const [, kind, id] = COMMIT_MARKER.exec(basename(path)) ?? [];
  return kind === 'committed' && !id.startsWith('vacuum') ? parentFolder(path) : undefined;
}

/** Whether it may say which files are data. */
export function isLogFile(path: string): boolean {
  const name = basename(path);
  return COMMIT_MARKER.test(name) || (Boolean(logEntryOf(path)?.entry) && !/^\.|\.crc$/.test(name));
}
