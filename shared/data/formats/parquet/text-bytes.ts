// How much text a column's rows hold. A dictionary stores a value once, but stages work on each row that has it.
import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import type { Chunk } from './chunks.ts';
import { DETAILS, DICTIONARY_PAGE, PAGE, SIZE_STATISTICS, STATISTICS } from './format.ts';
import type { RowGroupLayout } from './layout.ts';
import { fetchHeader } from './page-places.ts';
import type { FlatColumn } from './schema.ts';

/** A smaller chunk has no dictionary worth a request. */
const SMALL_CHUNK_BYTES = 4096;
const CHARACTERS_PER_STORED_BYTE = 2.5;

/** For each row group. Exact where the writer recorded it, and else an estimate. */
export async function textBytesOf(
  source: ByteSource,
  groups: readonly RowGroupLayout[],
  { leaf, physical, width }: FlatColumn,
): Promise<number[]> {
  if (physical !== 'bytes') return groups.map(({ rows }) => rows * width * CHARACTERS_PER_STORED_BYTE);
  let entryBytes: number | undefined;
  const sizes: number[] = [];
  for (const group of groups) {
    const chunk = group.rows > 0 ? group.chunk(leaf) : undefined;
    const recorded = chunk?.details.struct(DETAILS.sizeStatistics)?.int(SIZE_STATISTICS.textBytes);
    if (!chunk || recorded !== undefined) {
      sizes.push(Math.max(0, recorded ?? 0));
      continue;
    }
    // The file's first dictionary stands for the others.
    if (chunk.uncompressedBytes > SMALL_CHUNK_BYTES) entryBytes ??= await meanEntryBytes(source, chunk);
    const present = group.rows - (group.statistics(leaf)?.int(STATISTICS.nulls) ?? 0);
    sizes.push(Math.max(chunk.uncompressedBytes, present * (entryBytes ?? 0)));
  }
  return sizes;
}

async function meanEntryBytes(source: ByteSource, chunk: Chunk): Promise<number> {
  const { header } = await fetchHeader(source, chunk);
  const entries = header.struct(PAGE.dictionary)?.int(DICTIONARY_PAGE.entries);
  return entries ? (header.int(PAGE.uncompressedBytes) ?? 0) / entries : 0;
}
