// Looks upwards for the table that a folder is part of.

import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { BlobStore } from '../../engine/storage/blob-store.ts';
import { parentFolder } from '../../engine/storage/blob-store.ts';
import { fixedPrefix, folderOf } from '../../engine/storage/glob.ts';
import type { Location } from '../../engine/storage/location.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import { hasGeneratedName, marksTable, TABLE_FORMATS, type TableFormat } from './formats.ts';

/** Partitions, Iceberg's `data` and its hashes, and Delta's random prefixes. */
const INNER_FOLDER = /^(.+=.*|data|[01]{4,8}|[a-z\d]{2})$/i;
const HUDI_PARTITION_MARKER = '.hoodie_partition_metadata';
const DENIED_CODES = ['access-denied', 'EACCES', 'EPERM'];

export interface TableAbove {
  format: TableFormat;
  root: Location;
  /** The folder that the search began in, from the table's. */
  below: string;
}

/**
 * Goes up through folders of any name that lie below `within`, and from there only through those that a table
 * would make, so that a folder of other files kept beside a log is not taken for the table's.
 */
export async function findTableAbove(
  storage: Storage,
  folder: Location,
  within = folder.path,
): Promise<TableAbove | undefined> {
  // Hudi's partitions may have any name.
  const isInHudi = await orAbsent(hasAny(storage.open(folder.place), folder.path + HUDI_PARTITION_MARKER));
  let below = '';
  for (let root = folder; ; ) {
    const format = await orAbsent(formatAt(storage, root));
    if (format) return { format, root, below };
    const parent = parentOf(root);
    const isWithin = root.path.startsWith(within) && root.path !== within;
    if (!parent || !(isWithin || isInHudi || INNER_FOLDER.test(parent.name))) return undefined;
    below = `${parent.name}/${below}`;
    root = parent.location;
  }
}

/** The table that a file of the source lies in. */
export async function tableHolding(
  storage: Storage,
  source: Location,
  path: string,
): Promise<TableAbove | undefined> {
  const folder = parentFolder(path);
  // As in a listing: a file of the user's own that is named outright is no part of the table beside it.
  if (!hasGeneratedName(path) && fixedPrefix(source.path).length > folder.length) return undefined;
  return findTableAbove(storage, { place: source.place, path: folder }, folderOf(source.path));
}

async function formatAt(storage: Storage, { place, path }: Location): Promise<TableFormat | undefined> {
  const store = storage.open(place);
  const found = await Promise.all(TABLE_FORMATS.map((format) => hasLog(store, path, format)));
  if (found.includes(true) || place.kind !== 'folder') return TABLE_FORMATS[found.indexOf(true)];
  // On a disk, a table that awaits its first commit has an empty log, which lists nothing.
  return TABLE_FORMATS.find(({ log, marker }) => !marker && existsSync(resolve(place.directory, path, log)));
}

async function hasLog(store: BlobStore, root: string, format: TableFormat): Promise<boolean> {
  const log = root + format.log;
  for await (const { path } of store.list(log)) {
    const isInLog = path === log || path.startsWith(`${log}/`);
    if (isInLog && marksTable({ format, entry: path.slice(log.length + 1) })) return true;
  }
  return false;
}

async function hasAny(store: BlobStore, prefix: string): Promise<boolean> {
  for await (const _blob of store.list(prefix)) return true;
  return false;
}

/** The right to read a source need not reach above it. */
export function orAbsent<Found>(search: Promise<Found>): Promise<Found | undefined> {
  return search.catch((error) => {
    if (!DENIED_CODES.includes(error.code)) throw error;
    return undefined;
  });
}

function parentOf({ place, path }: Location): { location: Location; name: string } | undefined {
  if (path !== '') {
    const cut = path.lastIndexOf('/', path.length - 2) + 1;
    return { location: { place, path: path.slice(0, cut) }, name: path.slice(cut, -1) };
  }
  const directory = place.kind === 'folder' ? resolve(place.directory) : undefined;
  if (directory === undefined || directory === dirname(directory)) return undefined;
  return {
    location: { place: { kind: 'folder', directory: dirname(directory) }, path },
    name: basename(directory),
  };
}
