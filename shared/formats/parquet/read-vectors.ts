import { MIB } from '../../limits.ts';
import type { ByteSource } from '../../storage/blob-store.ts';
import { sum } from '../../sum.ts';
import { fetchRanges, type RowSlice } from './chunks.ts';
import { inFooter } from './faults.ts';
import { count } from './footer.ts';
import { DETAILS, STATISTICS } from './format.ts';
import type { RowGroupLayout } from './layout.ts';
import { checkedChunk, checkRowGroupSize } from './read.ts';
import type { Leaf, ListColumn } from './schema.ts';
import { numberRange } from './statistics.ts';
import { decodeVectors, leavesOf, type VectorAt } from './vectors.ts';

/** A number takes 12 bytes in a vector, and a step holds a few copies: as read, as split, and as stages make them. */
const NUMBER_BYTES = 12;
const DECODED_BYTES = 192 * MIB;
/** Even a slice needs the whole chunk, which is copied twice on its way to the decoder. */
const STORED_BYTES = 256 * MIB;

/** The vectors of one row group, or of a slice of it. */
export async function fetchVectors(
  source: ByteSource,
  group: RowGroupLayout,
  column: ListColumn,
  slice?: RowSlice,
): Promise<VectorAt> {
  const file = source.name;
  const { rows } = group;
  const leaves = leavesOf(column);
  const chunks = leaves.map((leaf) => checkedChunk(file, group, { ...leaf, name: column.name }));
  const stored = sum(chunks.map((chunk) => Math.max(chunk.uncompressedBytes, chunk.end - chunk.start)));
  checkRowGroupSize(file, rows, stored, STORED_BYTES);
  const share = slice ? (slice.to - slice.from) / rows : 1;
  checkRowGroupSize(file, rows, NUMBER_BYTES * entriesOf(file, group, column.values) * share, DECODED_BYTES);
  const bytes = await fetchRanges(source, chunks);
  return decodeVectors(file, column, (leaf) => {
    const at = leaves.indexOf(leaf);
    return { chunk: chunks[at], bytes: bytes[at], rows, slice };
  });
}

/** The elements of a leaf's lists, and one more for each list that is null or empty. */
export function entriesOf(file: string, group: RowGroupLayout, { leaf }: Leaf): number {
  return inFooter(file, () => count(group.chunk(leaf).details, DETAILS.values));
}

/** Whether the footer's counts are those of vectors that all have this size, none of them null. */
export function addsUpTo(file: string, group: RowGroupLayout, column: ListColumn, size: number): boolean {
  const { values, spark } = column;
  const nullsOf = ({ leaf }: Leaf) => group.statistics(leaf)?.int(STATISTICS.nulls);
  const entries = entriesOf(file, group, values);
  if (!spark) return entries === group.rows * size && nullsOf(values) === 0;
  const denseRows = nullsOf(spark.size);
  const sizes = group.statistics(spark.size.leaf);
  if (!sizes || denseRows === undefined || nullsOf(spark.type) !== 0) return false;
  const sparseFit =
    denseRows === group.rows || numberRange(sizes, spark.size).every((bound) => bound === size);
  // A dense row has one entry among the indices, for its null.
  return sparseFit && entries - entriesOf(file, group, spark.indices) === denseRows * (size - 1);
}
