import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { LIMITS } from '../../../limits.ts';
import { type Chunks, chunksOf } from '../chunks.ts';
import type { Compression } from '../detect.ts';
import { inflate } from './inflate.ts';
import { refuseUnpackedSize } from './size-limit.ts';

/** The bytes that a file holds, or its own if it isn't compressed. */
export async function* decompress(
  source: ByteSource,
  compression: Compression | undefined,
  limit: number = LIMITS.decompressedBytes,
): Chunks {
  if (compression === undefined) return yield* chunksOf(source);
  if (compression === 'zip') return yield* (await import('./zipped-data.ts')).unzipData(source, limit);
  const unpacking =
    compression === 'gzip'
      ? inflate(source.name, chunksOf(source), 'gzip')
      : (await import('./zstd.ts')).unzstd(source.name, chunksOf(source));
  let written = 0;
  for await (const [chunk, read] of unpacking) {
    written += chunk.length;
    refuseUnpackedSize(source.name, { read, total: source.size, written }, limit);
    yield chunk;
  }
}
