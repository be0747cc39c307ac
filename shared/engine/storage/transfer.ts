import { Readable } from 'node:stream';
import { MIB } from '../../limits.ts';
import type { Attempt } from './retry.ts';

/** A range larger than this comes in pieces, so that a fault repeats little of it. */
const PIECE_BYTES = 16 * MIB;
const PIECES_AT_ONCE = 4;
const SLICE_BYTES = MIB / 4;

/** Visits `0..size` in pieces, a few at a time. The first failure stops the rest. */
export async function forEachPiece(
  size: number,
  visit: (start: number, end: number) => Promise<unknown>,
): Promise<void> {
  const count = Math.ceil(size / PIECE_BYTES);
  let next = 0;
  const lane = async () => {
    while (next < count) {
      const index = next++;
      await visit(index * PIECE_BYTES, Math.min(size, (index + 1) * PIECE_BYTES)).catch((error) => {
        next = count;
        throw error;
      });
    }
  };
  await Promise.all(Array.from({ length: Math.min(count, PIECES_AT_ONCE) }, lane));
}

/** Unfilled, and at the start of a buffer of its own, so that typed arrays can be laid over it. */
export function allocateBytes(size: number): Uint8Array {
  return new Uint8Array(Buffer.allocUnsafeSlow(size).buffer);
}

export type Parts = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** Gives `send` a body that goes out a slice at a time, since one large write to a socket shows no progress. */
export function transmit<Result>(
  parts: () => Parts,
  { deadline }: Attempt,
  send: (body: () => Readable) => Promise<Result>,
): Promise<Result> {
  async function* slices() {
    for await (const part of parts()) {
      for (let start = 0; start < part.length; start += SLICE_BYTES) {
        const slice = part.subarray(start, start + SLICE_BYTES);
        deadline.sent(slice.length);
        yield slice;
      }
    }
  }
  // The SDK doesn't listen for a body's errors.
  return new Promise((resolve, reject) => {
    send(() => Readable.from(slices(), { objectMode: false }).on('error', reject)).then(resolve, reject);
  });
}

export async function receive(
  body: NodeJS.ReadableStream | undefined,
  into: Uint8Array,
  { deadline }: Attempt,
): Promise<void> {
  let filled = 0;
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    deadline.received();
    into.set(chunk, filled);
    filled += chunk.length;
  }
  if (filled < into.length)
    throw Object.assign(new Error('A download was cut short'), { code: 'ECONNRESET' });
}
