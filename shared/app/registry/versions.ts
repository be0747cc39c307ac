import type { Storage } from '../../engine/storage/storage.ts';
import { UserError } from '../../errors.ts';
import { decodeModel, type Model } from '../../model/model.ts';
import { damaged } from '../../stored-format.ts';
import {
  type ModelIndex,
  modelIndex,
  publishedVersions,
  sha256,
  type VersionEntry,
  versionPath,
  withLive,
} from './model-index.ts';
import { rebuildIndex } from './rebuild-index.ts';

/** The given version, or else the live one. */
export function findVersion(name: string, index: ModelIndex | undefined, version?: number): VersionEntry {
  const versions = publishedVersions(index);
  const entry = versions.find((candidate) => candidate.version === (version ?? index?.live));
  if (entry) return entry;
  if (versions.length === 0) {
    throw new UserError(
      'not-found',
      `There is no model ${name}. Upload its pipeline and data, or look at its runs.`,
    );
  }
  const latest = `The latest is ${versions.at(-1)?.version}`;
  throw new UserError(
    'not-found',
    version === undefined
      ? `No version of ${name} is live. ${latest}: promote it, or ask for it by number.`
      : `The model ${name} has no version ${version}. ${latest}.`,
  );
}

export async function readVersion(storage: Storage, name: string, entry: VersionEntry): Promise<Model> {
  const path = versionPath(name, entry.version, 'model.json');
  const blob = await storage.container('models').download(path);
  if (!blob) throw damaged(`models/${path}`, 'it is missing');
  if (sha256(blob.bytes) !== entry.sha256)
    throw damaged(`models/${path}`, 'it has changed since it was published');
  return decodeModel(blob.bytes, `models/${path}`);
}

/** Promotes or rolls back. Returns the version that was live before. */
export async function setLive(storage: Storage, name: string, version: number): Promise<number | null> {
  const document = modelIndex(storage, name);
  const rebuild = () => rebuildIndex(storage, name);
  const index = await document.update(() => undefined, rebuild);
  await readVersion(storage, name, findVersion(name, index, version));
  let previous: number | null = null;
  await document.update((current) => {
    previous = current?.live ?? null;
    return current && withLive(current, version);
  }, rebuild);
  return previous;
}

export async function modelNames(storage: Storage): Promise<string[]> {
  const names: string[] = [];
  for await (const name of storage.container('models').listFolders('')) names.push(name);
  return names;
}

/** A live version that is damaged must not keep a new one from taking its place. */
export async function readLiveUnlessUnusable(
  storage: Storage,
  name: string,
  index: ModelIndex | undefined,
): Promise<Model | undefined> {
  try {
    return await readVersion(storage, name, findVersion(name, index));
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
