// An index that is lost or damaged must neither stop training nor let a version's number be given out again.

import type { Storage } from '../../engine/storage/storage.ts';
import { isDamage } from '../../engine/storage/stored-document.ts';
import { decodeModel, type Model } from '../../model/model.ts';
import { describeStored, type ModelIndex, type VersionEntry, versionPath } from './model-index.ts';

const VERSION_FOLDER = /^[1-9]\d*$/;
const ORIGIN = 'recovered';
const HELD = 'It was found after the index had been lost or damaged.';

/** From the versions' folders. Which one was live can't be told from them, so none is. */
export async function rebuildIndex(storage: Storage, name: string): Promise<ModelIndex> {
  const blobs = storage.container('models');
  const versions: VersionEntry[] = [];
  for await (const folder of blobs.listFolders(`${name}/`)) {
    if (!VERSION_FOLDER.test(folder)) continue;
    const version = Number(folder);
    const path = versionPath(name, version, 'model.json');
    const blob = await blobs.download(path);
    const model = blob && decodeUnlessDamaged(blob.bytes, `models/${path}`);
    const createdAt = model?.createdAt ?? new Date().toISOString();
    const reserved = { version, origin: ORIGIN, inputsTakenAt: createdAt, createdAt };
    versions.push(model ? { ...reserved, ...describeStored(model, blob.bytes), held: HELD } : reserved);
  }
  return { live: null, earlier: [], versions: versions.sort((a, b) => a.version - b.version) };
}

function decodeUnlessDamaged(bytes: Uint8Array, where: string): Model | undefined {
  try {
    return decodeModel(bytes, where);
  } catch (error) {
    if (isDamage(error)) return undefined;
    throw error;
  }
}
