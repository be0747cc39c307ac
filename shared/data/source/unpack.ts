// Compressed text, UTF-16 and code pages can't be split at any byte, nor can JSON or a sheet. Such a file is streamed
// once into pieces in the cache: CSV as UTF-8, and the others as converted rows.

import { asBuffer } from '../../bytes.ts';
import { inTurn } from '../../concurrently.ts';
import type { StepContext } from '../../engine/flow/context.ts';
import type { WorkStore } from '../../engine/flow/work-store.ts';
import { UserError, type Warning } from '../../errors.ts';
import { LIMITS } from '../../limits.ts';
import { decompress } from '../formats/archive/decompress.ts';
import { unpacksTooLarge } from '../formats/archive/size-limit.ts';
import { CR, LF } from '../formats/ascii.ts';
import { type Chunks, HEAD_BYTES, regroup } from '../formats/chunks.ts';
import type { Content } from '../formats/content.ts';
import { detectEncoding } from '../formats/csv/encoding.ts';
import { recordTooLong } from '../formats/csv/faults.ts';
import { refuseUnlessDelimitedText } from '../formats/detect.ts';
import { asUtf8 } from '../formats/transcode.ts';
import { openBytes } from './bytes.ts';
import type { SourceFile, UnpackedText } from './plan.ts';
import { cacheKey } from './survey.ts';

const SMALLEST_PIECE = 4096;

export interface UnpackedCsv {
  text: UnpackedText;
  warnings: Warning[];
}

type Store = (chunks: Chunks) => Promise<UnpackedText>;

export function unpackCsv(
  file: SourceFile,
  content: Content,
  declared: string | undefined,
  context: StepContext,
): Promise<UnpackedCsv> {
  const { compression, head } = content;
  return cached(file, content, ['text', declared], context, async (store) => {
    const source = openBytes(file, context);
    const warnings: Warning[] = [];
    const raw = regroup(decompress(source, compression), HEAD_BYTES);
    const utf8 = asUtf8(source.name, raw, detectEncoding(head, declared), warnings);
    return { text: { ...(await store(checked(source.name, utf8))), compression }, warnings };
  });
}

/** Calls `make` unless the cache holds what it made before. */
export async function cached<Result extends { text: UnpackedText }>(
  file: SourceFile,
  { format, compression }: Content,
  dependencies: unknown[],
  context: StepContext,
  make: (store: Store) => Promise<Result>,
): Promise<Result> {
  const { cache, sizing } = context;
  const { firstBytes } = file;
  const pieceBytes = Math.max(SMALLEST_PIECE, sizing.shardBytes);
  const prefix = `${cacheKey(file, [...dependencies, pieceBytes, ...(firstBytes ? [firstBytes] : [])])}/`;
  const stored = await cache.find<Result>(`${prefix}done`);
  if (stored && (await hasAllPieces(cache, stored.text))) return stored;

  const store: Store = async (chunks) => {
    let size = 0;
    // Twice as much, so that the last record that begins in the first bytes is whole.
    for await (const piece of regroup(firstBytes ? atLeast(2 * firstBytes, chunks) : chunks, pieceBytes)) {
      await cache.putBytes(`${prefix}${size / pieceBytes}`, piece);
      size += piece.length;
      if (size > LIMITS.decompressedBytes) throw unpacksTooLarge(file.relativePath, LIMITS.decompressedBytes);
    }
    return { prefix, size, pieceBytes };
  };
  // A step opens several files at once, but has memory for only one zstd window, long row or table of strings.
  const needsMuchMemory = format !== 'csv' || compression === 'zstd';
  const unpacked = await (needsMuchMemory ? inTurn(context, () => make(store)) : make(store));
  await cache.put(`${prefix}done`, unpacked);
  return unpacked;
}

/** The cache may have been cleaned in part. */
export async function hasAllPieces(
  cache: WorkStore,
  { prefix, size, pieceBytes }: UnpackedText,
): Promise<boolean> {
  let pieces = 0;
  for await (const { path } of cache.blobs.list(cache.prefix + prefix)) if (/\/\d+$/.test(path)) pieces++;
  return pieces === Math.ceil(size / pieceBytes);
}

async function* atLeast(count: number, chunks: Chunks): Chunks {
  let size = 0;
  for await (const chunk of chunks) {
    yield chunk;
    size += chunk.length;
    if (size >= count) return;
  }
}

/** Refuses what the survey would refuse anyway, before gigabytes of it are stored. */
async function* checked(name: string, chunks: Chunks): Chunks {
  let isFirst = true;
  let lineBytes = 0;
  for await (const chunk of chunks) {
    if (isFirst) refuseUnlessDelimitedText(name, chunk);
    isFirst = false;
    const buffer = asBuffer(chunk);
    lineBytes = buffer.includes(LF) || buffer.includes(CR) ? 0 : lineBytes + chunk.length;
    if (lineBytes > LIMITS.recordBytes) {
      const { code, problem } = recordTooLong(0);
      throw new UserError(code, `${name}: ${problem}`, { file: name });
    }
    yield chunk;
  }
}
