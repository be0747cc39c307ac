// The files that hold a location's rows: for a table those that its log names, and elsewhere those that are data.

import { byPath, dataFile, type Listing, type Scan, scanLocation } from '../../engine/storage/data-files.ts';
import type { Location } from '../../engine/storage/location.ts';
import type { DataFile, Storage } from '../../engine/storage/storage.ts';
import type { Warning } from '../../errors.ts';
import { counted, listNames } from '../../words.ts';
import { isPlainlyNotData } from '../formats/not-data.ts';
import { jobOf, readCommitMarkers } from './commit-markers.ts';
import { orAbsent } from './find-table.ts';
import { type ListedTable, listTables, type TableOptions } from './list-tables.ts';
import type { LakeFile } from './table.ts';

export interface SourceListing extends Listing {
  files: LakeFile[];
  tables: ListedTable[];
  /** Of the files that were left out. */
  warnings: Warning[];
  /** All that was seen, by relative path. */
  blobs: Scan['blobs'];
}

export async function listSource(
  storage: Storage,
  location: Location,
  { exclude, ...options }: TableOptions & { exclude?: Location[] } = {},
): Promise<SourceListing> {
  const scan = await scanLocation(storage, location, exclude);
  const {
    tables,
    files: inTables,
    strays,
    isInTable,
  } = await listTables(storage, location.place, scan, options);
  const isDocument = (path: string) => scan.kind !== 'file' && isPlainlyNotData(path);
  const isLoose = (path: string) => !isInTable(path) && !isDocument(path);
  const loose = scan.files.filter(({ relativePath }) => isLoose(relativePath));

  const stateOf = await readCommitMarkers(storage, await possibleMarkers(storage, location, scan));
  const pathsOf = (files: DataFile[]) => files.map(({ relativePath }) => relativePath);
  const pending = loose.filter(({ path }) => stateOf(path) === 'pending');
  return {
    files: [...inTables, ...loose.filter(({ path }) => stateOf(path) === 'committed')].sort(byPath),
    empty: scan.empty.filter((path) => isLoose(path) && stateOf(scan.folder + path) === 'committed'),
    tables,
    blobs: scan.blobs,
    warnings: [
      ...leftOut(
        pathsOf(scan.files).filter(isDocument),
        'as not data',
        'To read one, give it the extension of its format.',
      ),
      ...strays.flatMap(({ title, paths }) =>
        leftOut(
          paths.filter((path) => !isDocument(path)),
          `beside those of the ${title}`,
          'Add rows through the table, or keep other files outside its folder.',
        ),
      ),
      ...leftOut(
        pathsOf(pending),
        'that a Databricks job began and did not commit',
        'Let the job finish, or run it again.',
      ),
    ],
  };
}

/** A glob or a lone file may not have listed the markers beside it. */
async function possibleMarkers(storage: Storage, { place }: Location, scan: Scan): Promise<DataFile[]> {
  const blobs = [...scan.blobs.values()];
  if (scan.kind === 'folder' || !scan.files.some(({ path }) => jobOf(path)?.folder === scan.folder))
    return blobs;
  const listBeside = async () => {
    for await (const blob of storage.open(place).list(`${scan.folder}_`))
      blobs.push(dataFile(place, blob, blob.path.slice(scan.folder.length)));
  };
  await orAbsent(listBeside());
  return blobs;
}

function leftOut(paths: string[], why: string, fix: string): Warning[] {
  if (paths.length === 0) return [];
  return [
    {
      code: 'files-left-out',
      message: `Left out ${counted(paths.length, 'file')} ${why}: ${listNames(paths)}. ${fix}`,
    },
  ];
}
