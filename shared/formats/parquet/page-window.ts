// The few pages of a large chunk that hold a slice of its rows. Where every list has one length, a page's count of
// values says which rows it has, so only page headers are fetched to find them.
import type { ByteSource } from '../../storage/blob-store.ts';
import { sum } from '../../sum.ts';
import type { Chunk, Range, RowSlice } from './chunks.ts';
import { damagedFile, inFooter } from './faults.ts';
import { count } from './footer.ts';
import { DATA_PAGE, DETAILS, DICTIONARY_PAGE, PAGE } from './format.ts';
import { i64, Struct } from './thrift.ts';

const HEADER_BYTES = 4096;

export interface PagePlace extends Range {
  uncompressedBytes: number;
  /** Its values among the chunk's. A dictionary has none. */
  firstValue: number;
  values: number;
}

/** A chunk made of some of another's pages. */
export interface PageWindow {
  chunk: Chunk;
  ranges: Range[];
  rows: number;
  /** Among its own rows. */
  slice: RowSlice;
}

export async function fetchPagePlaces(source: ByteSource, chunk: Chunk): Promise<PagePlace[]> {
  const places: PagePlace[] = [];
  for (let start = chunk.start, firstValue = 0; start < chunk.end; ) {
    const bytes = await source.read(start, Math.min(chunk.end, start + HEADER_BYTES));
    const place = inFooter(source.name, () => placeOf(Struct.leading(bytes), start, firstValue));
    if (place.end > chunk.end) throw damagedFile(source.name, 'a page lies outside its column');
    places.push(place);
    start = place.end;
    firstValue += place.values;
  }
  return places;
}

function placeOf(header: Struct, start: number, firstValue: number): PagePlace {
  const isDictionary = header.int(PAGE.type) === DICTIONARY_PAGE.type;
  const data = isDictionary ? undefined : (header.struct(PAGE.data) ?? header.struct(PAGE.data2));
  return {
    start,
    end: start + header.bytes.length + count(header, PAGE.storedBytes),
    uncompressedBytes: count(header, PAGE.uncompressedBytes),
    firstValue,
    values: data ? count(data, DATA_PAGE.rows) : 0,
  };
}

/** For lists of `size` values each. Some writers end a page within a row, and the window can't begin there. */
export function pageWindow(
  chunk: Chunk,
  places: readonly PagePlace[],
  size: number,
  { from, to }: RowSlice,
): PageWindow {
  const starts = places.map(({ firstValue }) => firstValue);
  const first = starts.findLast((value) => value <= from * size && value % size === 0) ?? 0;
  // With the value after the last row, which shows that the row has ended.
  const pages = places.filter(
    ({ firstValue, values }) => values === 0 || (firstValue >= first && firstValue <= to * size),
  );
  const bytes = sum(pages.map(({ start, end }) => end - start));
  const values = sum(pages.map((page) => page.values));
  const details = chunk.details.with([
    [DETAILS.values, i64(values)],
    [DETAILS.storedBytes, i64(bytes)],
  ]);
  const uncompressedBytes = sum(pages.map((page) => page.uncompressedBytes));
  return {
    chunk: { details, start: chunk.start, end: chunk.start + bytes, uncompressedBytes },
    ranges: pages,
    rows: Math.ceil(values / size),
    slice: { from: from - first / size, to: to - first / size },
  };
}
