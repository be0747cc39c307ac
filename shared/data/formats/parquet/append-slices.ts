// Adds columns to a row group that is too large for one step. Each slice's added values are first encoded as pages
// without a dictionary, so that a column's pages from all the slices, end to end, are a chunk. The widened row group
// is then written in as many even shares of its bytes as there are slices.

import { mapConcurrently } from '../../../concurrently.ts';
import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { sum } from '../../../sum.ts';
import type { Table } from '../../table/table.ts';
import { layoutToWiden, widenFooter } from './append.ts';
import { arrowToParquet } from './arrow.ts';
import { bytesIn, type Chunk, fetchRanges, type Range } from './chunks.ts';
import { inFooter } from './faults.ts';
import { DETAILS } from './format.ts';
import { chunksOf } from './layout.ts';
import { pieceOf, splitFile } from './pieces.ts';
import { i64, Struct } from './thrift.ts';
import { toArrow } from './to-arrow.ts';

const KEPT_DETAILS = [DETAILS.physical, DETAILS.encodings, DETAILS.path, DETAILS.codec];

/** Of one slice's pages, for each added column. */
export interface PageSizes {
  stored: number[];
  uncompressed: number[];
}

export interface AddedSlices {
  /** Any row of the added columns. */
  example: Table;
  sizes: readonly PageSizes[];
  /** A range of the `pages` of a slice. */
  read(slice: number, range: Range): Promise<Uint8Array>;
}

export function encodeSlice(added: Table): { pages: Uint8Array; sizes: PageSizes } {
  const { chunks, data } = encodePlain(added);
  const stored = data.map(({ length }) => length);
  return {
    pages: Buffer.concat(data),
    sizes: { stored, uncompressed: chunks.map((chunk) => chunk.uncompressedBytes) },
  };
}

/** The first share comes with the footer of them all. */
export async function appendShare(
  source: ByteSource,
  rowGroup: number,
  added: AddedSlices,
  share: number,
): Promise<{ data: Uint8Array; footer?: Uint8Array }> {
  const layout = await layoutToWiden(source, added.example);
  const { rows } = layout.groups[rowGroup];
  const own = chunksOf(layout, rowGroup);
  const joined = encodePlain(added.example).chunks.map((like, column) =>
    joinedChunk(like, rows, added.sizes, column),
  );
  const total = bytesIn([...own, ...joined]);
  const boundary = (at: number) => Math.floor((total * at) / added.sizes.length);
  const parts = [...within([...own, ...addedPages(added.sizes)], boundary(share), boundary(share + 1))];
  const data = Buffer.concat([
    ...(await fetchRanges(
      source,
      parts.filter((part) => !('slice' in part)),
    )),
    ...(await mapConcurrently(
      parts.filter((part) => 'slice' in part),
      (part) => added.read(part.slice, part),
    )),
  ]);
  if (share > 0) return { data };
  const group = { rows, chunks: [...own, ...joined], data: [] };
  const { footer } = inFooter(source.name, () => pieceOf(widenFooter(layout.footer, added.example), [group]));
  return { data, footer };
}

function encodePlain(table: Table) {
  return splitFile(arrowToParquet(toArrow(table), undefined, { dictionaries: false })).groups[0];
}

function joinedChunk(like: Chunk, rows: number, sizes: readonly PageSizes[], column: number): Chunk {
  const storedBytes = sum(sizes.map(({ stored }) => stored[column]));
  const uncompressedBytes = sum(sizes.map(({ uncompressed }) => uncompressed[column]));
  const details = Struct.of([
    ...KEPT_DETAILS.map((id) => [id, like.details.fields.get(id)] as const),
    [DETAILS.values, i64(rows)],
    [DETAILS.uncompressedBytes, i64(uncompressedBytes)],
    [DETAILS.storedBytes, i64(storedBytes)],
  ]);
  return { details, start: 0, end: storedBytes, uncompressedBytes };
}

/** In the order in which they are written: by column, and then by slice. */
function* addedPages(sizes: readonly PageSizes[]): Generator<Range & { slice: number }> {
  const ends = sizes.map(() => 0);
  for (const column of sizes[0].stored.keys()) {
    for (const [slice, { stored }] of sizes.entries()) {
      const start = ends[slice];
      ends[slice] += stored[column];
      yield { slice, start, end: ends[slice] };
    }
  }
}

/** What falls in `from..to` when the ranges are laid end to end. */
function* within<Part extends Range>(ranges: readonly Part[], from: number, to: number): Generator<Part> {
  let at = 0;
  for (const range of ranges) {
    const start = range.start + Math.max(0, from - at);
    const end = Math.min(range.end, range.start + to - at);
    if (start < end) yield { ...range, start, end };
    at += range.end - range.start;
  }
}
