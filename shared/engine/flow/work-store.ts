import { BlobConflict, type BlobStore } from '../storage/blob-store.ts';
import type { RecentValues } from './recent-values.ts';

declare const referent: unique symbol;
/** The key of a stored value. */
export type Ref<Value> = string & { readonly [referent]?: Value };

export type WorkBlobs = Omit<BlobStore, 'listFolders' | 'stageBlock' | 'commitBlocks'>;

/** How values become blobs. `heldBytes` is the memory that the value takes. */
export interface Codec {
  encode(value: unknown, narrow: boolean): { parts: Uint8Array[]; heldBytes: number };
  decode(blob: Uint8Array): { value: unknown; heldBytes: number };
}

export interface WorkStoreOptions {
  codec: Codec;
  recent?: RecentValues;
  /** Spend time to save bytes, as suits a store across a network. */
  narrow?: boolean;
  /** A value that is read pushes no other out of `recent`. */
  isScan?: boolean;
}

/**
 * What steps hand to each other: any value that the codec takes. A key always stands for the same value, and nobody
 * writes to a value once it is put.
 */
export class WorkStore {
  constructor(
    readonly blobs: WorkBlobs,
    readonly prefix: string,
    private readonly options: WorkStoreOptions,
  ) {}

  async put<Value>(key: string, value: Value): Promise<Ref<Value>> {
    const { parts, heldBytes } = this.options.codec.encode(value, this.options.narrow ?? false);
    await this.blobs.write(this.prefix + key, parts);
    this.options.recent?.set(this.prefix + key, value, heldBytes);
    return key;
  }

  async get<Value>(key: Ref<Value>): Promise<Value> {
    const value = await this.find(key);
    if (value === undefined) throw new Error(`The work blob ${this.prefix}${key} is gone`);
    return value;
  }

  async find<Value>(key: Ref<Value>): Promise<Value | undefined> {
    const { recent, isScan } = this.options;
    const known = recent?.get(this.prefix + key);
    if (known) return known.value as Value;
    const blob = await this.blobs.download(this.prefix + key);
    if (!blob) return undefined;
    const { value, heldBytes } = this.options.codec.decode(blob.bytes);
    if (recent && (!isScan || recent.hasRoomFor(heldBytes))) recent.set(this.prefix + key, value, heldBytes);
    return value as Value;
  }

  /** Bare bytes, to be read by range. A step that runs twice puts the same, and must not change the ETag under a reader. */
  async putBytes(key: string, bytes: Uint8Array): Promise<void> {
    try {
      await this.blobs.write(this.prefix + key, [bytes], { ifMatch: null });
    } catch (error) {
      if (!(error instanceof BlobConflict)) throw error;
    }
  }

  async getBytes(key: string, start: number, end: number): Promise<Uint8Array> {
    const info = await this.blobs.stat(this.prefix + key);
    if (!info) throw new Error(`The work blob ${this.prefix}${key} is gone`);
    return this.blobs.readRange(this.prefix + key, info.etag, start, end);
  }

  /** Asks the storage itself, whatever this process remembers. */
  async has(key: string): Promise<boolean> {
    return (await this.blobs.stat(this.prefix + key)) !== undefined;
  }

  async delete(key: string): Promise<void> {
    this.options.recent?.delete(this.prefix + key);
    await this.blobs.delete(this.prefix + key);
  }

  /** The same store for reading shards in turn, where each would push out one that is needed sooner than itself. */
  scanning(): WorkStore {
    return new WorkStore(this.blobs, this.prefix, { ...this.options, isScan: true });
  }

  /** The same store without the memory of recent values: for a checkpoint, whose key is written again. */
  uncached(): WorkStore {
    return new WorkStore(this.blobs, this.prefix, { ...this.options, recent: undefined });
  }
}
