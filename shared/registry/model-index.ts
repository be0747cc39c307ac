import { createHash } from 'node:crypto';
import { UserError } from '../errors.ts';
import type { Model } from '../model/model.ts';
import type { Summary } from '../model/summary.ts';
import type { Storage } from '../storage/storage.ts';
import { type DocumentKind, StoredDocument } from '../stored-document.ts';

export const INDEX_FORMAT = { format: 'blobfit-model-index', formatVersion: 1 };

export interface VersionEntry {
  version: number;
  /** The run, or the push, that made it. */
  origin: string;
  /** When its inputs were taken: this, not the number, says which of two versions is the newer. */
  inputsTakenAt: string;
  createdAt: string;
  /** Absent while the number is only reserved. Such a version is shown nowhere. */
  sha256?: string;
  bytes?: number;
  metrics?: Summary['metrics'];
  warnings?: Summary['warnings'];
  /** Why it did not go live when it was published. */
  held?: string;
  /** How it compared with the version that was live then, or why it could not. */
  comparison?: string;
}

/** `models/<name>/index.json`. Publishing, promoting and rolling back are each one write of this blob. */
export interface ModelIndex {
  live: number | null;
  /** The versions that were live before, the latest last. */
  earlier: number[];
  versions: VersionEntry[];
}

const INDEX: DocumentKind<ModelIndex> = {
  format: INDEX_FORMAT,
  isWhole: ({ live, earlier, versions }) =>
    Array.isArray(earlier) &&
    Array.isArray(versions) &&
    versions.every((entry) => Number.isInteger(entry?.version)) &&
    (live === null || versions.some(({ version, sha256 }) => version === live && sha256)),
  remedy: 'Promote a version or train again: either makes the index anew.',
};

export function modelIndex(storage: Storage, name: string): StoredDocument<ModelIndex> {
  return new StoredDocument(storage.container('models'), `${name}/index.json`, INDEX);
}

/** For a run that can do without the index, and so must not fail on its account. */
export async function readIndexUnlessUnusable(
  storage: Storage,
  name: string,
): Promise<ModelIndex | undefined> {
  try {
    return await modelIndex(storage, name).read();
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

export function sha256(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** What turns a reserved entry into a published one. */
export function describeStored({ summary }: Model, stored: Uint8Array): Partial<VersionEntry> {
  return {
    sha256: sha256(stored),
    bytes: stored.length,
    metrics: summary?.metrics,
    warnings: summary?.warnings,
  };
}

export function publishedVersions(index: ModelIndex | undefined): VersionEntry[] {
  return index?.versions.filter((entry) => entry.sha256 !== undefined) ?? [];
}

export function withLive(index: ModelIndex, version: number): ModelIndex {
  if (index.live === version) return index;
  // Going back to an earlier version undoes all that came after it, so that rollbacks walk backwards.
  const at = index.earlier.indexOf(version);
  const earlier = at >= 0 ? index.earlier.slice(0, at) : index.earlier.concat(index.live ?? []);
  return { ...index, live: version, earlier };
}

export function versionPath(name: string, version: number, file: 'model.json' | 'report.html'): string {
  return `${name}/${version}/${file}`;
}
