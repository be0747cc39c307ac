import { copyBytes } from '../../shared/bytes.ts';
import type { WorkBlobs } from '../../shared/engine/flow/work-store.ts';
import type { BlobInfo, BlobStore } from '../../shared/engine/storage/blob-store.ts';
import { MIB } from '../../shared/limits.ts';

const HELD_BYTES = 416 * MIB;

/** The items of a store's `usage`. */
const HELD = 0;
const HAS_OVERFLOWED = 1;

export const newUsage = () => new Int32Array(new SharedArrayBuffer(8));

/** A blob was written to memory or, without `buffer`, is no longer there. */
export interface Change {
  path: string;
  buffer?: SharedArrayBuffer;
}

/**
 * Work blobs in memory that every thread reads in place, and in `overflow` once that is full. Each thread has a
 * store of its own, which announces its changes and applies those of the others.
 */
export class SharedMemoryStore implements WorkBlobs {
  private readonly buffers = new Map<string, SharedArrayBuffer>();

  constructor(
    private readonly overflow: BlobStore,
    /** One for all threads. */
    private readonly usage: Int32Array,
    private readonly announce: (change: Change) => void,
    private readonly capacity = HELD_BYTES,
  ) {}

  apply({ path, buffer }: Change): void {
    if (buffer) this.buffers.set(path, buffer);
    else this.buffers.delete(path);
  }

  async write(path: string, parts: readonly Uint8Array[]): Promise<BlobInfo> {
    const size = parts.reduce((total, part) => total + part.length, 0);
    this.release(path);
    if (Atomics.load(this.usage, HELD) + size > this.capacity) {
      Atomics.store(this.usage, HAS_OVERFLOWED, 1);
      return this.overflow.write(path, parts);
    }
    Atomics.add(this.usage, HELD, size);
    const buffer = new SharedArrayBuffer(size);
    let offset = 0;
    for (const part of parts) {
      copyBytes(part, new Uint8Array(buffer), offset);
      offset += part.length;
    }
    this.change({ path, buffer });
    return describe(path, buffer);
  }

  async download(path: string): Promise<{ bytes: Uint8Array; info: BlobInfo } | undefined> {
    const buffer = this.buffers.get(path);
    return buffer
      ? { bytes: new Uint8Array(buffer), info: describe(path, buffer) }
      : this.usedOverflow?.download(path);
  }

  async readRange(path: string, etag: string, start: number, end: number): Promise<Uint8Array> {
    const buffer = this.buffers.get(path);
    return buffer
      ? new Uint8Array(buffer).subarray(start, end)
      : this.overflow.readRange(path, etag, start, end);
  }

  async *list(prefix: string): AsyncIterable<BlobInfo> {
    const blobs = [...this.buffers]
      .filter(([path]) => path.startsWith(prefix))
      .map(([path, buffer]) => describe(path, buffer));
    for await (const blob of this.overflow.list(prefix)) if (!this.buffers.has(blob.path)) blobs.push(blob);
    yield* blobs.sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  async stat(path: string): Promise<BlobInfo | undefined> {
    const buffer = this.buffers.get(path);
    return buffer ? describe(path, buffer) : this.usedOverflow?.stat(path);
  }

  async delete(path: string): Promise<void> {
    this.release(path);
    await this.usedOverflow?.delete(path);
  }

  /** Most runs never need to ask the disk. */
  private get usedOverflow(): BlobStore | undefined {
    return Atomics.load(this.usage, HAS_OVERFLOWED) ? this.overflow : undefined;
  }

  private release(path: string): void {
    const buffer = this.buffers.get(path);
    if (!buffer) return;
    Atomics.sub(this.usage, HELD, buffer.byteLength);
    this.change({ path });
  }

  private change(change: Change): void {
    this.apply(change);
    this.announce(change);
  }
}

function describe(path: string, { byteLength }: SharedArrayBuffer): BlobInfo {
  return { path, size: byteLength, etag: '', modified: 0 };
}
