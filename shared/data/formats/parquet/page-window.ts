// The few pages of a large chunk that hold a slice of its rows. Where every row has the same number of values, as
// single values and most embeddings do, a page's count of values says which rows it has.

import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { sum } from '../../../sum.ts';
import { bytesIn, type Chunk, type FetchedChunk, fetchRanges, type Range, type RowSlice } from './chunks.ts';
import { DETAILS } from './format.ts';
import type { PagePlace } from './page-places.ts';
import { i64 } from './thrift.ts';

/** A chunk, or one made of some of another's pages. */
export interface PageWindow {
  chunk: Chunk;
  ranges: Range[];
  rows: number;
  /** Among its own rows. */
  slice?: RowSlice;
}

/** For rows of `size` values each. Some writers end a page within a row, and the window can't begin there. */
export function pageWindow(
  chunk: Chunk,
  places: readonly PagePlace[],
  size: number,
  { from, to }: RowSlice,
): PageWindow {
  const starts = places.map(({ firstValue }) => firstValue);
  const first = starts.findLast((value) => value <= from * size && value % size === 0) ?? 0;
  // With the value after the last row, which shows that the row has ended.
  const data = places.filter(
    ({ firstValue, values }) => values > 0 && firstValue >= first && firstValue <= to * size,
  );
  // A writer gives up a dictionary that has grown large, and the later pages do without it.
  const hasDictionary = places[0].values === 0 && data.some((page) => page.needsDictionary);
  const pages = hasDictionary ? [places[0], ...data] : data;
  const bytes = bytesIn(pages);
  const values = sum(pages.map((page) => page.values));
  const details = chunk.details.with([
    [DETAILS.values, i64(values)],
    [DETAILS.storedBytes, i64(bytes)],
    [DETAILS.dictionaryOffset, hasDictionary ? i64(chunk.start) : undefined],
    [DETAILS.dataOffset, i64(chunk.start + (hasDictionary ? places[0].end - places[0].start : 0))],
  ]);
  const uncompressedBytes = sum(pages.map((page) => page.uncompressedBytes));
  return {
    chunk: { details, start: chunk.start, end: chunk.start + bytes, uncompressedBytes },
    ranges: pages,
    rows: Math.ceil(values / size),
    slice: { from: from - first / size, to: to - first / size },
  };
}

export async function fetchWindows(
  source: ByteSource,
  windows: readonly PageWindow[],
): Promise<FetchedChunk[]> {
  const fetched = await fetchRanges(
    source,
    windows.flatMap(({ ranges }) => ranges),
  );
  let at = 0;
  return windows.map(({ ranges, ...window }) => {
    const parts = fetched.slice(at, at + ranges.length);
    at += ranges.length;
    return { ...window, bytes: parts.length === 1 ? parts[0] : Buffer.concat(parts) };
  });
}
