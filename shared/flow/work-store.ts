import { LRUCache } from 'lru-cache';
import type { BlobStore } from '../storage/blob-store.ts';
import { decodeValue, encodeValue } from './codec.ts';

declare const referent: unique symbol;
/** The key of a stored value. */
export type Ref<Value> = string & { readonly [referent]?: Value };

export type WorkBlobs = Omit<BlobStore, 'listFolders' | 'stageBlock' | 'commitBlocks'>;

export type RecentValues = LRUCache<string, { value: unknown }>;

/** Keeps values in the process that made or read them, so that the next step there need not fetch them. */
export function recentValues(maxBytes: number): RecentValues {
  return new LRUCache({ maxSize: maxBytes });
}

export interface WorkStoreOptions {
  recent?: RecentValues;
  /** Spend time to save bytes, as suits a store across a network. */
  narrow?: boolean;
  /** A value that is read pushes no other out of `recent`. */
  isScan?: boolean;
}

/**
 * What steps hand to each other: JSON values that may also hold typed arrays, Maps, Tables, Dictionaries and
 * non-finite numbers. A key always stands for the same value, and nobody writes to a value once it is put.
 */
export class WorkStore {
  constructor(
    readonly blobs: WorkBlobs,
    readonly prefix: string,
    private readonly options: WorkStoreOptions = {},
  ) {}

  async put<Value>(key: string, value: Value): Promise<Ref<Value>> {
    const { parts, heldBytes } = encodeValue(value, this.options.narrow ?? false);
    await this.blobs.write(this.prefix + key, parts);
    this.options.recent?.set(this.prefix + key, { value }, { size: heldBytes });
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
    const { value, heldBytes } = decodeValue(blob.bytes);
    if (recent && (!isScan || recent.calculatedSize + heldBytes <= recent.maxSize))
      recent.set(this.prefix + key, { value }, { size: heldBytes });
    return value as Value;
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
