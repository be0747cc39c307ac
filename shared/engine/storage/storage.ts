import type { BlobStore } from './blob-store.ts';

export const CONTAINERS = ['pipelines', 'data', 'models', 'score', 'predictions', 'work'] as const;
export type ContainerName = (typeof CONTAINERS)[number];

/** Where files lie, as plain data that steps pass on. It names a secret's setting, never the secret. */
export type Place =
  | { kind: 'container'; container: string }
  | { kind: 'account'; account: string; container: string; access: AccountAccess }
  | { kind: 'folder'; directory: string };

export type AccountAccess = { by: 'anonymous' } | { by: 'identity' } | { by: 'sas'; setting: string };

export interface Storage {
  container(name: ContainerName): BlobStore;
  /** Refuses a place that the operator has not allowed. */
  open(place: Place): BlobStore;
}

/** A file of a data set, pinned to the version that was listed. */
export interface DataFile {
  place: Place;
  path: string;
  /** The path below the source's folder; for a lone file, its name. */
  relativePath: string;
  size: number;
  etag: string;
  modified: number;
}
