import { join } from 'node:path';
import { tableTitle } from '../data/lake/formats.ts';
import { listSource, type SourceListing } from '../data/lake/list-source.ts';
import type { Snapshot } from '../data/lake/table.ts';
import type { Role, SourceFile } from '../data/source/plan.ts';
import type { Settings } from '../engine/settings.ts';
import { hasDataExtension, type Location, parseLocation } from '../engine/storage/location.ts';
import type { AccountAccess, Storage } from '../engine/storage/storage.ts';
import { quote, UserError } from '../errors.ts';
import type { Pipeline } from '../pipeline/spec/parse-pipeline.ts';
import type { Access } from '../pipeline/spec/pipeline.ts';
import { filteredColumns, type InputNotes } from './job.ts';

/** Spark writes a part for every task, with rows or without. Any other empty file is an upload gone wrong. */
const SPARK_PART = /(^|\/)part-[^/]*$/;

export interface DataLocations {
  train: Location;
  test?: Location;
  /** Left out of training, like the test files. */
  exclude?: Location;
}

export interface Inputs extends InputNotes {
  files: SourceFile[];
}

export function appLocations(name: string, { source, test }: Pipeline, settings: Settings): DataLocations {
  const home: Location = { place: { kind: 'container', container: 'data' }, path: `${name}/` };
  const train =
    source.path === undefined
      ? home
      : parseLocation(source.path, { base: home, access: accountAccess(source.access), settings });
  const access = accountAccess(test?.access ?? source.access);
  return { train, test: test && parseLocation(test.path, { base: train, access, settings }) };
}

export async function listInputs(
  storage: Storage,
  { train, test, exclude }: DataLocations,
  pipeline?: Pipeline,
): Promise<Inputs> {
  // Shared, so that test files in the source's table are read at its version.
  const snapshots = new Map<string, Snapshot>();
  const options = {
    snapshots,
    version: pipeline?.source.version,
    filtered: pipeline && filteredColumns(pipeline),
  };
  const listing = await listSource(storage, train, {
    ...options,
    exclude: [test, exclude].filter((one) => one !== undefined),
  });
  const inputs = [checked(listing, train, 'train')];
  if (test) inputs.push(checked(await listSource(storage, test, { snapshots }), test, 'test'));
  return {
    files: inputs.flatMap(({ files }) => files),
    tables: inputs.flatMap(({ tables }) => tables),
    warnings: inputs.flatMap(({ warnings }) => warnings),
  };
}

export function checked(listing: SourceListing, location: Location, role: Role): Inputs {
  const { files, empty, tables, warnings } = listing;
  const file =
    files.length === 0 ? empty[0] : empty.find((path) => hasDataExtension(path) && !SPARK_PART.test(path));
  if (file !== undefined) {
    throw new UserError('empty-file', `${file} is empty. Replace it with one that has rows, or delete it.`, {
      file,
    });
  }
  if (files.length === 0) throw noFiles(listing, location, role);
  return {
    files: files.map((found) => ({ ...found, role })),
    tables: tables.map((table) => ({ ...table, role })),
    warnings,
  };
}

function noFiles({ tables: [table], warnings }: SourceListing, location: Location, role: Role): UserError {
  const fix =
    role === 'test'
      ? "A relative test.path starts in the source's folder, or in that of its file or glob. Put them there, give a whole URL, or remove `test:` to split the data instead."
      : 'Check the path, or put a data file there.';
  const causes = [
    table
      ? `The ${tableTitle(table)} has no rows there at version ${table.version}. Check the path, or commit some.`
      : fix,
    ...warnings.map(({ message }) => message),
  ];
  return new UserError(
    'no-files',
    `There are no ${role === 'test' ? 'test' : 'data'} files at ${describeLocation(location)}. ${causes.join(' ')}`,
  );
}

function describeLocation({ place, path }: Location): string {
  if (place.kind === 'folder') return JSON.stringify(join(place.directory, path));
  return `${quote(`${place.container}/${path}`)}${place.kind === 'account' ? ` in the account ${place.account}` : ''}`;
}

function accountAccess(access: Access): AccountAccess | undefined {
  if (access === undefined) return undefined;
  return typeof access === 'string' ? { by: access } : { by: 'sas', setting: access.sas };
}
