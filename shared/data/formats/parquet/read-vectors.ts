import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { quote } from '../../../errors.ts';
import { LIMITS, MIB } from '../../../limits.ts';
import { sum } from '../../../sum.ts';
import type { StringColumn } from '../../table/column.ts';
import { stringColumn } from '../../table/values.ts';
import { vectorText } from '../vector-values.ts';
import { bytesIn, type Chunk, fetchRanges, type RowSlice, rowsIn } from './chunks.ts';
import { columnFault, damagedFile, inFooter } from './faults.ts';
import { count } from './footer.ts';
import { DETAILS, STATISTICS } from './format.ts';
import type { RowGroupLayout } from './layout.ts';
import { pagePlaces } from './page-places.ts';
import { fetchWindows, pageWindow } from './page-window.ts';
import { checkedChunk, checkRowGroupSize } from './read.ts';
import type { Leaf, ListColumn } from './schema.ts';
import { numberRange } from './statistics.ts';
import { decodeVectors, leavesOf, type VectorAt } from './vectors.ts';

/** A number takes 12 bytes in a vector, and a step holds a few copies: as read, as split, and as stages make them. */
const NUMBER_BYTES = 12;
const DECODED_BYTES = 192 * MIB;
/** What is fetched is copied twice on its way to the decoder. */
const FETCHED_BYTES = 192 * MIB;
/** A slice of a chunk with no more entries is cut from all its pages, which holds for lists of any lengths. */
const WHOLE_CHUNK_ENTRIES = 2 ** 22;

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
  const size = entriesOf(file, group, column.values) / rows;
  checkRowGroupSize(file, rows, NUMBER_BYTES * size * rowsIn({ rows, slice }), DECODED_BYTES);
  const isLarge = size * rows > WHOLE_CHUNK_ENTRIES;
  if (slice && isLarge && !column.spark && Number.isInteger(size) && addsUpTo(file, group, column, size))
    return fetchWindow(source, group, column, size, slice);

  checkChunks(file, rows, chunks);
  const bytes = await fetchRanges(source, chunks);
  return decodeVectors(file, column, (leaf) => {
    const at = leaves.indexOf(leaf);
    return { chunk: chunks[at], bytes: bytes[at], rows, slice };
  });
}

/** From the slice's own pages, for lists that all have this size. */
export async function fetchWindow(
  source: ByteSource,
  group: RowGroupLayout,
  column: ListColumn,
  size: number,
  slice: RowSlice,
): Promise<VectorAt> {
  const file = source.name;
  const chunk = group.chunk(column.values.leaf);
  const window = pageWindow(chunk, await pagePlaces(source, chunk), size, slice);
  checkChunks(file, group.rows, [window.chunk]);
  const [fetched] = await fetchWindows(source, [window]);
  const vectorAt = decodeVectors(file, column, () => fetched);
  // Lengths that differ and still add up would put the rows of other slices out of step, so they can't be skipped.
  for (let row = 0; row < slice.to - slice.from; row++) {
    if (vectorAt(row)?.size === size) continue;
    const problem = 'holds lists of different lengths. Give them one length, or leave the column out.';
    throw columnFault('unreadable-column', { file, column: column.name }, problem);
  }
  return vectorAt;
}

function checkChunks(file: string, rows: number, chunks: readonly Chunk[]): void {
  checkRowGroupSize(file, rows, bytesIn(chunks), FETCHED_BYTES);
  checkRowGroupSize(file, rows, sum(chunks.map((chunk) => chunk.uncompressedBytes)), LIMITS.rowGroupBytes);
}

export async function readVectorsAsText(
  source: ByteSource,
  groups: readonly RowGroupLayout[],
  column: ListColumn,
  slice?: RowSlice,
): Promise<StringColumn> {
  const texts: (string | null)[] = [];
  for (const group of groups.filter(({ rows }) => rows > 0)) {
    const vectorAt = await fetchVectors(source, group, column, slice);
    for (let row = 0; row < rowsIn({ ...group, slice }); row++) {
      const vector = vectorAt(row);
      if (vector === undefined)
        throw damagedFile(source.name, `a vector of ${quote(column.name)} contradicts itself`);
      texts.push(vector && vectorText(vector));
    }
  }
  return stringColumn(texts);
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
