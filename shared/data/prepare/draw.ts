// Random choices belong to the row: they depend on the seed, the file and the row's number in it, and on
// nothing about how the work was cut up. Changing anything here moves rows across every user's split.
import { createHash } from 'node:crypto';
import type { SourceShard } from '../source/plan.ts';

export const DRAW_RANGE = 2 ** 32;

const FORMAT_EXTENSIONS =
  /(\.(csv|tsv|tab|psv|txt|dat|parquet|parq|pq|gz|gzip|snappy|zstd|zst|lz4|brotli))+$/i;

/** A CSV file may have such a name too, and has always drawn by all of it. */
const LATER_EXTENSIONS = new RegExp(
  FORMAT_EXTENSIONS.source.replace('csv', 'json|jsonl|ndjson|xlsx|xlsm|zip|csv'),
  'i',
);

/** What a shard's rows draw by: the same for the same table in any format. */
export function nameToDrawBy({ file: { relativePath }, part }: SourceShard): string {
  const unpacked = part.format === 'csv' ? part.unpacked : undefined;
  return unpacked?.origin || unpacked?.compression === 'zip'
    ? relativePath.replace(LATER_EXTENSIONS, '')
    : relativePath;
}

export interface Stream {
  /** Keeps two uses of one seed independent. */
  purpose: string;
  seed: number;
  /** The file's path below the source. */
  file: string;
}

/** A uniform 32-bit number for each row. Copies of a row draw alike, unless `copies` tells them apart. */
export function drawForRows(
  { purpose, seed, file }: Stream,
  rowNumbers: Float64Array,
  copies?: Int32Array,
): Uint32Array {
  const key = createHash('sha256')
    .update(JSON.stringify([purpose, seed, file.replace(FORMAT_EXTENSIONS, '')]))
    .digest();
  const [first, second] = [key.readInt32LE(0), key.readInt32LE(4)];
  const draws = new Uint32Array(rowNumbers.length);
  hashRows(first, second, rowNumbers, copies, draws);
  return draws;
}

function hashRows(
  first: number,
  second: number,
  rowNumbers: Float64Array,
  copies: Int32Array | undefined,
  draws: Uint32Array,
): void {
  for (let i = 0; i < draws.length; i++) {
    const high = (rowNumbers[i] * 2 ** -32) | 0;
    const copy = copies ? Math.imul(copies[i], 0x9e37_79b1) : 0;
    draws[i] = mix(mix((mix(rowNumbers[i] ^ first) + (second | 0) + high) | 0) ^ copy);
  }
}

/** MurmurHash3's finalizer. */
export function mix(value: number): number {
  let hash = Math.imul(value ^ (value >>> 16), 0x85eb_ca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2_ae35);
  return hash ^ (hash >>> 16);
}

export function rowsDrawnBelow(
  draws: Uint32Array,
  fraction: number,
): { below: Uint32Array; rest: Uint32Array } {
  const limit = fraction * DRAW_RANGE;
  const below = new Uint32Array(draws.length);
  const rest = new Uint32Array(draws.length);
  let belowCount = 0;
  let restCount = 0;
  for (let row = 0; row < draws.length; row++) {
    // Writing to both and counting one avoids a branch that no processor can predict.
    const isBelow = +(draws[row] < limit);
    below[belowCount] = row;
    rest[restCount] = row;
    belowCount += isBelow;
    restCount += 1 - isBelow;
  }
  return { below: below.subarray(0, belowCount), rest: rest.subarray(0, restCount) };
}
