import { createHash } from 'node:crypto';
import type { Storage } from '../../engine/storage/storage.ts';
import { type DocumentKind, StoredDocument } from '../../engine/storage/stored-document.ts';
import { UserError } from '../../errors.ts';
import type { Model } from '../../model/model.ts';
import type { Summary } from '../../model/summary.ts';

export const INDEX_FORMAT = { format: 'blobfit-model-index', formatVersion: 1 };

/** What the promotion gate made of a version. */
export interface Verdict {
  /** Why it did not go live when it was published. */
  held?: string;
  /** How it compared with the version that was live then, or why it could not. */
  comparison?: string;
}

export interface VersionEntry extends Verdict {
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
  /** Absent where it has no `training-rows.json`. */
  trainingRowsSha256?: string;
}

/** `models/<name>/index.json`. Publishing, promoting and rolling back are each one write of this blob. */
export interface ModelIndex {
  live: number | null;
  /** The versions that were live before, the latest last. */
  earlier: number[];
  /** The versions undone since a new one last went live. Absent from an earlier release's index. */
  rolledBack?: number[];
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
  const isRollback = index.live !== null && (at >= 0 || version < index.live);
  const undone = [
    ...rolledBackVersions(index),
    ...(at >= 0 ? index.earlier.slice(at) : []),
    index.live ?? version,
  ];
  const rolledBack = isRollback ? undone.filter((other) => other !== version) : [];
  return { ...index, live: version, earlier, rolledBack };
}

/** An earlier release kept no list, but a version that is later than the live one and was not held has been live. */
export function rolledBackVersions(index: ModelIndex): number[] {
  const { live, rolledBack = [] } = index;
  const later = publishedVersions(index).filter(
    ({ version, held }) => live !== null && version > live && !held,
  );
  return [...new Set([...rolledBack, ...later.map(({ version }) => version)])];
}

export function versionPath(
  name: string,
  version: number,
  file: 'model.json' | 'report.html' | 'training-rows.json',
): string {
  return `${name}/${version}/${file}`;
}
