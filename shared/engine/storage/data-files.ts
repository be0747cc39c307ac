import { resolve } from 'node:path';
import type { BlobInfo, ByteSource } from './blob-store.ts';
import { fixedPrefix, folderOf, pathMatcher } from './glob.ts';
import type { Location } from './location.ts';
import type { DataFile, Place, Storage } from './storage.ts';

/** Spark's rule: a leading dot or underscore hides a name, unless it is a partition such as `_col=1`. */
const HIDDEN_NAME = /^(\.|_[^=]*$)/;
/** Left by Hadoop, Windows and Office. */
const LITTER_FILE = /(\.crc|\._COPYING_|_\$folder\$)$|^(~\$.*|thumbs\.db|desktop\.ini)$/i;

export interface Listing {
  files: DataFile[];
  /** The relative paths of files that would be data if they held any bytes. */
  empty: string[];
}

/** A listing with all that was seen on the way. */
export interface Scan extends Listing {
  kind: 'file' | 'folder' | 'glob';
  /** What relative paths start from. Empty, or ends in a slash. */
  folder: string;
  /** By relative path, hidden ones included. */
  blobs: Map<string, DataFile>;
  /** Whether the location takes in a relative path. */
  selects(relativePath: string): boolean;
}

export function isDataFile(relativePath: string): boolean {
  const names = relativePath.split('/');
  const file = names[names.length - 1];
  return file !== '' && !LITTER_FILE.test(file) && !names.some((name) => HIDDEN_NAME.test(name));
}

export async function listDataFiles(
  storage: Storage,
  location: Location,
  options: { exclude?: Location } = {},
): Promise<DataFile[]> {
  return (await listLocation(storage, location, options)).files;
}

/** The data files in ascending order, and the empty ones apart, to tell "no files" from "only empty files". */
export async function listLocation(
  storage: Storage,
  location: Location,
  { exclude }: { exclude?: Location } = {},
): Promise<Listing> {
  const { files, empty } = await scanLocation(storage, location, exclude && [exclude]);
  return { files, empty };
}

export async function scanLocation(
  storage: Storage,
  { place, path }: Location,
  exclude: Location[] = [],
): Promise<Scan> {
  const store = storage.open(place);
  const exclusions = exclude.map((location) => excludedBy(location, place));
  const isExcluded = (candidate: string) => exclusions.some((excludes) => excludes(candidate));
  // Asked first, as a lone file needs no right to list and may have brackets in its name.
  const lone = path === '' || path.endsWith('/') ? undefined : await store.stat(path);
  const name = path.slice(path.lastIndexOf('/') + 1);
  if (lone && lone.size > 0) {
    const file = dataFile(place, lone, name);
    const selects = (relativePath: string) => relativePath === name && !isExcluded(path);
    const files = selects(name) ? [file] : [];
    const folder = path.slice(0, -name.length);
    return { kind: 'file', files, empty: [], folder, blobs: new Map([[name, file]]), selects };
  }

  const folder = folderOf(path);
  const prefix = fixedPrefix(path);
  const matches = pathMatcher(path);
  const selects = (relativePath: string) =>
    matches(folder + relativePath) && !isExcluded(folder + relativePath);
  const blobs = new Map<string, DataFile>();
  const files: DataFile[] = [];
  const empty = new Set<string>();
  for await (const blob of store.list(prefix === path ? folder : prefix)) {
    const file = dataFile(place, blob, blob.path.slice(folder.length));
    const { relativePath } = file;
    blobs.set(relativePath, file);
    // An empty blob with others below it marks a folder.
    for (const { index } of relativePath.matchAll(/\//g)) empty.delete(relativePath.slice(0, index));
    if (!isDataFile(relativePath) || !selects(relativePath)) continue;
    if (blob.size > 0) files.push(file);
    else empty.add(relativePath);
  }
  // A hierarchical namespace lists in another order.
  files.sort(byPath);
  const kind = prefix === path ? 'folder' : 'glob';
  return { kind, files, empty: lone && blobs.size === 0 ? [name] : [...empty], folder, blobs, selects };
}

export const byPath = (a: DataFile, b: DataFile) => (a.path < b.path ? -1 : 1);

/** A read fails with BlobConflict once the file is no longer the one that was listed. */
export function openDataFile(storage: Storage, file: DataFile): ByteSource {
  const store = storage.open(file.place);
  return {
    name: file.relativePath,
    size: file.size,
    read: (start, end, allocate) =>
      store.readRange(file.path, file.etag, start, Math.min(end, file.size), allocate),
  };
}

export function dataFile(
  place: Place,
  { path, size, etag, modified }: BlobInfo,
  relativePath: string,
): DataFile {
  return { place, path, relativePath, size, etag, modified };
}

/** Compares whole addresses, since one local folder may lie inside another. */
function excludedBy(exclude: Location, place: Place): (path: string) => boolean {
  const root = rootOf(place);
  const excludedRoot = rootOf(exclude.place);
  const matches = pathMatcher(exclude.path);
  return (path) => {
    const address = root + path;
    const below = address.slice(excludedRoot.length);
    return address.startsWith(excludedRoot) && (below === exclude.path || matches(below));
  };
}

/** The place's part of a whole address. */
export function rootOf(place: Place): string {
  if (place.kind === 'folder') return resolve(place.directory).replaceAll('\\', '/').replace(/\/?$/, '/');
  return `${place.container}@${place.kind === 'account' ? place.account : ''}/`;
}
