import type { Allocate } from '../../engine/storage/blob-store.ts';
import { allocateBytes } from '../../engine/storage/transfer.ts';

/** A file's ranges differ a little in length. */
const HEADROOM = 1.1;

let spare: WeakRef<ArrayBufferLike> | undefined;

/**
 * Lends memory to read into, which the next borrower overwrites: nothing may point into it once `use` is done, or has
 * allocated again. Fresh memory would cost a page fault for every few rows, and soon a garbage collection.
 */
export async function withScratchBytes<Result>(
  use: (allocate: Allocate) => Promise<Result>,
): Promise<Result> {
  let buffer = spare?.deref();
  spare = undefined;
  const result = await use((size) => {
    if (!buffer || buffer.byteLength < size) buffer = allocateBytes(Math.ceil(size * HEADROOM)).buffer;
    return new Uint8Array(buffer, 0, size);
  });
  spare = buffer && new WeakRef(buffer);
  return result;
}
