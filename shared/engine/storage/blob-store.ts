export interface BlobInfo {
  path: string;
  size: number;
  /** The same text from `list`, `stat`, `download` and `write`. */
  etag: string;
  /** Milliseconds since 1970. */
  modified: number;
}

export interface WriteOptions {
  /**
   * Write only over this ETag or, if null, only where there is no blob. Else BlobConflict, which is also the
   * answer to a write that landed unacknowledged and was replaced before its repeat: read before acting on it.
   */
  ifMatch?: string | null;
  contentType?: string;
}

/** The blob was changed, deleted or created by someone else since it was seen. */
export class BlobConflict extends Error {
  override readonly name = 'BlobConflict';

  constructor(readonly path: string) {
    super(`${path} was changed by someone else`);
  }
}

/** One container, or one local folder. Paths use `/`. A write becomes visible whole or not at all. */
export interface BlobStore {
  /** Every blob whose path starts with the prefix, in ascending order. */
  list(prefix: string): AsyncIterable<BlobInfo>;
  /** The names of the folders directly below a prefix that is empty or ends in `/`. */
  listFolders(prefix: string): AsyncIterable<string>;
  stat(path: string): Promise<BlobInfo | undefined>;
  download(path: string): Promise<{ bytes: Uint8Array; info: BlobInfo } | undefined>;
  /** Bytes `start..end` of the blob as it was at that ETag. Else BlobConflict. */
  readRange(path: string, etag: string, start: number, end: number, allocate?: Allocate): Promise<Uint8Array>;
  write(path: string, parts: readonly Uint8Array[], options?: WriteOptions): Promise<BlobInfo>;
  /** Holds block number `index` of a blob, unseen until `commitBlocks`. */
  stageBlock(path: string, upload: string, index: number, bytes: Uint8Array): Promise<void>;
  /**
   * Makes the blob of blocks `0..count` that were staged under the same `upload` name. Any write to the path
   * may discard staged blocks; where one is missing, BlobConflict.
   */
  commitBlocks(path: string, upload: string, count: number, options?: WriteOptions): Promise<BlobInfo>;
  /** Does nothing where there is no blob. */
  delete(path: string): Promise<void>;
}

/** Offers memory for the bytes of a read. A store may use its own instead. */
export type Allocate = (size: number) => Uint8Array;

/** All that a reader knows of a file. */
export interface ByteSource {
  /** For messages. Holds no secret. */
  name: string;
  size: number;
  read(start: number, end: number, allocate?: Allocate): Promise<Uint8Array>;
}

export function bytesSource(name: string, bytes: Uint8Array): ByteSource {
  return { name, size: bytes.length, read: async (start, end) => bytes.subarray(start, end) };
}

export interface BlobPage {
  blobs: BlobInfo[];
  /** The marker of the next page, unless this is the last. */
  next?: string;
}

/** The folder that a file lies in. Empty, or ends in a slash. */
export function parentFolder(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}
