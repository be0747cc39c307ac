import type { ByteSource } from '../../engine/storage/blob-store.ts';
import { MIB } from '../../limits.ts';

export type Chunks = AsyncIterable<Uint8Array>;

export const HEAD_BYTES = 256 * 1024;
const READ_BYTES = 4 * MIB;

/** The first is short, for those who want only the head. */
export async function* chunksOf(source: ByteSource, start = 0, end = source.size): Chunks {
  for (let at = start, length = HEAD_BYTES; at < end; at += length, length = READ_BYTES)
    yield await source.read(at, Math.min(end, at + length));
}

/** The same bytes in chunks of one size, but for the last. */
export async function* regroup(chunks: Chunks, size: number): Chunks {
  let parts: Uint8Array[] = [];
  let length = 0;
  for await (let chunk of chunks) {
    while (length + chunk.length >= size) {
      yield Buffer.concat([...parts, chunk], size);
      chunk = chunk.subarray(size - length);
      parts = [];
      length = 0;
    }
    parts.push(chunk);
    length += chunk.length;
  }
  if (length > 0) yield Buffer.concat(parts);
}

/** Fewer than `count` only if there are no more. */
export async function firstBytes(chunks: Chunks, count: number): Promise<Uint8Array> {
  for await (const chunk of regroup(chunks, count)) return chunk;
  return new Uint8Array();
}
