// Where a chunk's pages lie, told from their headers, so that a file needs no page index to be read in slices.
import { LRUCache } from 'lru-cache';
import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { LIMITS, MIB } from '../../../limits.ts';
import type { Chunk, Range } from './chunks.ts';
import { damagedFile, inFooter } from './faults.ts';
import { count } from './footer.ts';
import { DATA_PAGE, DATA_PAGE_2, DETAILS, DICTIONARY_PAGE, ENCODING, PAGE } from './format.ts';
import { MalformedThrift, Struct } from './thrift.ts';

const HEADER_BYTES = 4096;
/** A header may hold its page's least and greatest value. */
const MOST_HEADER_BYTES = 4 * LIMITS.fieldBytes;
const HEADER_GROWTH = 16;
/** Fetching a page this small costs less than a request for the header after it. */
const SMALL_PAGE_BYTES = MIB / 4;
const READ_AHEAD_BYTES = 2 * MIB;
const REMEMBERED_PAGES = 200_000;

export interface PagePlace extends Range {
  uncompressedBytes: number;
  /** Its values among the chunk's. A dictionary has none. */
  firstValue: number;
  values: number;
  needsDictionary: boolean;
}

const remembered = new WeakMap<ByteSource, LRUCache<string, PagePlace[]>>();

/** Remembered, as a reader goes on to the next slice of the same chunk. */
export async function pagePlaces(source: ByteSource, chunk: Chunk): Promise<PagePlace[]> {
  const known = remembered.get(source) ?? new LRUCache({ maxSize: REMEMBERED_PAGES });
  remembered.set(source, known);
  const key = `${chunk.start}-${chunk.end}`;
  const places = known.get(key) ?? (await fetchPlaces(source, chunk));
  known.set(key, places, { size: places.length });
  return places;
}

async function fetchPlaces(source: ByteSource, chunk: Chunk): Promise<PagePlace[]> {
  const values = inFooter(source.name, () => count(chunk.details, DETAILS.values));
  const places: PagePlace[] = [];
  let ahead: Uint8Array = new Uint8Array();
  let firstValue = 0;
  for (let start = chunk.start, wanted = HEADER_BYTES; start < chunk.end && firstValue < values; ) {
    let header = leadingHeader(ahead);
    if (!header) ({ header, bytes: ahead } = await fetchHeader(source, { start, end: chunk.end }, wanted));
    const place = inFooter(source.name, () => placeOf(header, start, firstValue));
    if (place.end > chunk.end) throw damagedFile(source.name, 'a page lies outside its column');
    places.push(place);
    ahead = ahead.subarray(place.end - start);
    wanted = place.end - start < SMALL_PAGE_BYTES ? READ_AHEAD_BYTES : HEADER_BYTES;
    start = place.end;
    firstValue += place.values;
  }
  if (firstValue !== values) throw damagedFile(source.name, 'a column has the wrong number of rows');
  return places;
}

/** The header with which a range begins, and at least `wanted` of its first bytes. */
export async function fetchHeader(source: ByteSource, { start, end }: Range, wanted = HEADER_BYTES) {
  for (let length = wanted; ; length *= HEADER_GROWTH) {
    const bytes = await source.read(start, Math.min(end, source.size, start + length));
    const header = leadingHeader(bytes);
    if (header) return { header, bytes };
    if (bytes.length < length || length >= MOST_HEADER_BYTES)
      throw damagedFile(source.name, 'the header of a page is garbled');
  }
}

function leadingHeader(bytes: Uint8Array): Struct | undefined {
  try {
    return Struct.leading(bytes);
  } catch (error) {
    if (error instanceof MalformedThrift) return undefined;
    throw error;
  }
}

function placeOf(header: Struct, start: number, firstValue: number): PagePlace {
  const isDictionary = header.int(PAGE.type) === DICTIONARY_PAGE.type;
  const [first, second] = isDictionary ? [] : [header.struct(PAGE.data), header.struct(PAGE.data2)];
  const data = first ?? second;
  const encoding = first?.int(DATA_PAGE.encoding) ?? second?.int(DATA_PAGE_2.encoding);
  return {
    start,
    end: start + header.bytes.length + count(header, PAGE.storedBytes),
    uncompressedBytes: count(header, PAGE.uncompressedBytes),
    firstValue,
    values: data ? count(data, DATA_PAGE.rows) : 0,
    needsDictionary: encoding === ENCODING.plainDictionary || encoding === ENCODING.runDictionary,
  };
}
