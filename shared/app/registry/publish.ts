// Publishing reserves a number, writes the version's blobs, and then makes them visible in one write of the
// index. It can die anywhere and be run again, or run twice at once: `origin` always finds the same number.

import { BlobConflict, type BlobStore } from '../../engine/storage/blob-store.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import { encodeModel, type Model } from '../../model/model.ts';
import {
  describeStored,
  type ModelIndex,
  modelIndex,
  publishedVersions,
  sha256,
  type Verdict,
  type VersionEntry,
  versionPath,
  withLive,
} from './model-index.ts';
import { rebuildIndex } from './rebuild-index.ts';
import { rollbackHold } from './same-inputs.ts';
import { readLiveUnlessUnusable } from './versions.ts';

const JSON_TYPE = 'application/json';

export interface Release {
  name: string;
  origin: string;
  inputsTakenAt: string;
  model: Model;
  /** Its `training-rows.json`. */
  trainingRows?: Uint8Array;
  report(model: Model, verdict: Verdict): Promise<string | undefined>;
  /** Whether the model may replace this live version. */
  judge(live: Model | undefined): Promise<Verdict>;
}

export async function publish(storage: Storage, release: Release): Promise<VersionEntry> {
  const { name, origin, inputsTakenAt } = release;
  const document = modelIndex(storage, name);
  // Runs are numbered afresh if their records are deleted, so the origin alone may be an older run's.
  const isOwn = (entry: VersionEntry) => entry.origin === origin && entry.inputsTakenAt === inputsTakenAt;
  const ownEntry = (index?: ModelIndex) => index?.versions.find(isOwn);

  let index = await document.update(
    (current) => (!current || ownEntry(current) ? undefined : withReservation(current, release)),
    () => rebuildIndex(storage, name),
  );
  let entry = ownEntry(index);
  let stored: Partial<VersionEntry> | undefined;
  while (index && entry && entry.sha256 === undefined) {
    const model = { ...release.model, name, version: entry.version, createdAt: entry.createdAt };
    const judged = index.live;
    const verdict = await verdictOn(storage, index, { ...release, model });
    stored ??= await writeVersion(storage.container('models'), model, release, verdict);
    const published: VersionEntry = { ...entry, ...stored, ...verdict };
    // If the live version has changed meanwhile, nothing is written and the loop judges against the new one.
    index = await document.update((current) => {
      if (current?.live !== judged || !ownEntry(current) || ownEntry(current)?.sha256) return undefined;
      const versions = current.versions.map((other) => (isOwn(other) ? published : other));
      const next = { ...current, versions };
      return verdict.held ? next : withLive(next, published.version);
    });
    entry = ownEntry(index);
  }
  if (!entry) throw new Error(`The index of ${name} was deleted while a version was being published`);
  return entry;
}

function withReservation(index: ModelIndex, { origin, inputsTakenAt }: Release): ModelIndex {
  const version = (index.versions.at(-1)?.version ?? 0) + 1;
  const entry = { version, origin, inputsTakenAt, createdAt: new Date().toISOString() };
  return { ...index, versions: [...index.versions, entry] };
}

async function verdictOn(storage: Storage, index: ModelIndex, release: Release): Promise<Verdict> {
  const live = publishedVersions(index).find((entry) => entry.version === index.live);
  if (live && live.inputsTakenAt > release.inputsTakenAt) {
    return { held: `Version ${live.version} is live and was made from newer inputs.` };
  }
  const held = await rollbackHold(storage, index, release.model);
  return held ? { held } : release.judge(await readLiveUnlessUnusable(storage, release.name, index));
}

async function writeVersion(
  blobs: BlobStore,
  model: Model,
  release: Release,
  verdict: Verdict,
): Promise<Partial<VersionEntry>> {
  const { name, version } = model;
  const rowsPath = versionPath(name, version, 'training-rows.json');
  const rows = release.trainingRows && (await writeOnce(blobs, rowsPath, release.trainingRows, JSON_TYPE));
  const report = await release.report(model, verdict);
  if (report)
    await writeOnce(
      blobs,
      versionPath(name, version, 'report.html'),
      Buffer.from(report),
      'text/html; charset=utf-8',
    );
  const bytes = await writeOnce(
    blobs,
    versionPath(name, version, 'model.json'),
    encodeModel(model),
    JSON_TYPE,
  );
  return { ...describeStored(model, bytes), trainingRowsSha256: rows && sha256(rows) };
}

/** Returns the bytes that stand there, which an earlier attempt may have written. */
async function writeOnce(
  blobs: BlobStore,
  path: string,
  bytes: Uint8Array,
  contentType: string,
): Promise<Uint8Array> {
  try {
    await blobs.write(path, [bytes], { ifMatch: null, contentType });
    return bytes;
  } catch (error) {
    const standing = error instanceof BlobConflict && (await blobs.download(path));
    if (!standing) throw error;
    return standing.bytes;
  }
}
