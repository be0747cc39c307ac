import { pipeline } from 'node:stream';
import { createGunzip, createInflateRaw } from 'node:zlib';
import { type Chunks, HEAD_BYTES } from '../chunks.ts';
import { damagedArchive } from '../detect.ts';

/** Unpacked bytes, and how many packed ones have been read by then. */
export type Unpacking = AsyncIterable<[chunk: Uint8Array, read: number]>;

export async function* inflate(name: string, packed: Chunks, compression: 'gzip' | 'zip'): Unpacking {
  const stream = (compression === 'gzip' ? createGunzip : createInflateRaw)({ chunkSize: HEAD_BYTES });
  // A failure of either end reaches the loop below.
  pipeline(packed, stream, () => {});
  try {
    for await (const chunk of stream) yield [chunk, stream.bytesWritten];
  } catch (error) {
    const isZlibs = String((error as NodeJS.ErrnoException).code).startsWith('Z_');
    throw isZlibs ? damagedArchive(name, compression) : error;
  }
}
