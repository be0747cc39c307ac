// A chunk is one column of one row group: a run of pages that reads the same wherever it lies in a file.

import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { MIB } from '../../../limits.ts';
import { sum } from '../../../sum.ts';
import { damagedFile } from './faults.ts';
import { count } from './footer.ts';
import { CHUNK, DETAILS, MAGIC, ROW_GROUP } from './format.ts';
import { i64, list, MalformedThrift, Struct } from './thrift.ts';

/** Fetching a gap this small costs less than another request. */
const BRIDGED_GAP_BYTES = MIB / 32;
const REQUESTS_AT_ONCE = 8;

export interface Range {
  start: number;
  end: number;
}

export const bytesIn = (ranges: readonly Range[]) => sum(ranges.map(({ start, end }) => end - start));

export interface Chunk extends Range {
  details: Struct;
  uncompressedBytes: number;
}

export interface RowSlice {
  from: number;
  to: number;
}

export interface FetchedChunk {
  chunk: Chunk;
  bytes: Uint8Array;
  rows: number;
  /** The rows to decode, where not all. */
  slice?: RowSlice;
}

export function rowsIn({ rows, slice }: { rows: number; slice?: RowSlice }): number {
  return slice ? slice.to - slice.from : rows;
}

export function chunkOf(entry: Struct): Chunk {
  if (entry.fields.has(CHUNK.encryption)) throw new MalformedThrift('it has encrypted columns');
  if (entry.text(CHUNK.otherFile)) throw new MalformedThrift('it is a summary of other files');
  const details = entry.struct(CHUNK.details);
  if (!details) throw new MalformedThrift('its footer does not describe a column');
  // Some writers give an offset of 0 for a page that is absent.
  const offsets = [details.int(DETAILS.dictionaryOffset) ?? 0, count(details, DETAILS.dataOffset)];
  const start = Math.min(...offsets.filter((offset) => offset >= MAGIC.length));
  const end = start + count(details, DETAILS.storedBytes);
  return { details, start, end, uncompressedBytes: count(details, DETAILS.uncompressedBytes) };
}

/** The chunk as it would be described at another offset, without the indexes that lie outside it. */
function moveChunk(chunk: Chunk, start: number): Chunk {
  const shift = start - chunk.start;
  const moved = (id: number) => {
    const offset = chunk.details.int(id) ?? 0;
    return offset >= chunk.start && offset < chunk.end ? i64(offset + shift) : undefined;
  };
  const details = chunk.details.with([
    [DETAILS.dataOffset, moved(DETAILS.dataOffset) ?? i64(start)],
    [DETAILS.dictionaryOffset, moved(DETAILS.dictionaryOffset)],
    [DETAILS.indexOffset, undefined],
    [DETAILS.bloomOffset, undefined],
    [DETAILS.bloomBytes, undefined],
  ]);
  return { ...chunk, details, start, end: chunk.end + shift };
}

/** A row group whose chunks lie end to end from `start`, and the offset at which it ends. */
export function layOutRowGroup(
  chunks: readonly Chunk[],
  rows: number,
  start: number,
): { group: Struct; end: number } {
  let end = start;
  const entries = chunks.map((chunk) => {
    const moved = moveChunk(chunk, end);
    end = moved.end;
    return Struct.of([
      [CHUNK.offset, i64(0)],
      [CHUNK.details, moved.details],
    ]);
  });
  const group = Struct.of([
    [ROW_GROUP.chunks, list(entries)],
    [ROW_GROUP.bytes, i64(chunks.reduce((total, chunk) => total + chunk.uncompressedBytes, 0))],
    [ROW_GROUP.rows, i64(rows)],
  ]);
  return { group, end };
}

/** Joins neighbouring ranges into requests. */
function planRequests(ranges: readonly Range[]): (Range & { ranges: Range[] })[] {
  const requests: (Range & { ranges: Range[] })[] = [];
  for (const range of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = requests.at(-1);
    if (last && range.start - last.end <= BRIDGED_GAP_BYTES) {
      last.end = Math.max(last.end, range.end);
      last.ranges.push(range);
    } else requests.push({ start: range.start, end: range.end, ranges: [range] });
  }
  return requests;
}

/** The bytes of each range, in the order given. */
export async function fetchRanges(source: ByteSource, ranges: readonly Range[]): Promise<Uint8Array[]> {
  if (!ranges.every(({ end }) => end <= source.size))
    throw damagedFile(source.name, 'a column lies outside it');
  const fetched = new Map<Range, Uint8Array>();
  const requests = planRequests(ranges).values();
  const lane = async () => {
    for (const request of requests) {
      const bytes = await source.read(request.start, request.end);
      for (const range of request.ranges) {
        fetched.set(range, bytes.subarray(range.start - request.start, range.end - request.start));
      }
    }
  };
  await Promise.all(Array.from({ length: REQUESTS_AT_ONCE }, lane));
  return ranges.flatMap((range) => fetched.get(range) ?? []);
}
