import { mapConcurrently } from '../../../concurrently.ts';
import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { quote, UserError } from '../../../errors.ts';
import { LIMITS, MIB } from '../../../limits.ts';
import { sum } from '../../../sum.ts';
import type { NumberColumn, NumberType, ScalarColumn, ScalarType } from '../../table/column.ts';
import { concatColumns } from '../../table/concat.ts';
import { type NamedColumn, Table } from '../../table/table.ts';
import { dropUnusedEntries } from '../../table/take.ts';
import { nullColumn } from '../../table/values.ts';
import { bytesIn, type Chunk, type FetchedChunk, type RowSlice, rowsIn } from './chunks.ts';
import { decodeChunk } from './decode.ts';
import { columnFault, damagedFile } from './faults.ts';
import { CODEC, DETAILS, PHYSICAL_TYPES } from './format.ts';
import type { RowGroupLayout } from './layout.ts';
import { fillNumbers } from './numbers.ts';
import { pagePlaces } from './page-places.ts';
import { fetchWindows, type PageWindow, pageWindow } from './page-window.ts';
import type { FlatColumn, Leaf } from './schema.ts';
import { isValid } from './stored-values.ts';
import { toStrings } from './strings.ts';

export interface WantedColumn {
  column: FlatColumn;
  type: ScalarType;
}

/** Run lengths pack any number of rows into a few bytes, so the decoded size needs a limit too. */
const DECODED_BYTES = 2 * LIMITS.rowGroupBytes;
/** Columns are fetched this much at a time. With its dictionary and whole pages, a slice may need far more than it holds. */
const BATCH_BYTES = 32 * MIB;

/** A column with its pages in each row group. */
type PlacedColumn = WantedColumn & { windows: PageWindow[] };

/** `slice` narrows a lone row group. */
export async function readColumns(
  source: ByteSource,
  allGroups: readonly RowGroupLayout[],
  wanted: readonly WantedColumn[],
  slice?: RowSlice,
): Promise<Table> {
  const file = source.name;
  const groups = allGroups.filter((group) => group.rows > 0);
  const rows = sum(groups.map((group) => rowsIn({ ...group, slice })));
  const placed = await mapConcurrently(wanted, async (one): Promise<PlacedColumn> => {
    const windows = groups.map((group) => windowOf(source, group, one.column, slice));
    return { ...one, windows: await Promise.all(windows) };
  });
  const rowBytes = sum(wanted.map(({ column }) => Math.max(8, column.width)));
  for (const [at, group] of groups.entries()) {
    const sizes = placed.map(({ windows }) => largerSize(windows[at].chunk));
    checkRowGroupSize(file, group.rows, slice ? Math.max(...sizes) : sum(sizes), LIMITS.rowGroupBytes);
    checkRowGroupSize(file, group.rows, rowsIn({ ...group, slice }) * Math.max(8, rowBytes), DECODED_BYTES);
  }

  const columns: NamedColumn[] = [];
  for (const batch of inBatches(placed)) {
    const fetched = await fetchWindows(
      source,
      batch.flatMap(({ windows }) => windows),
    );
    for (const { column, type } of batch)
      columns.push([column.name, readColumn(file, column, type, fetched.splice(0, groups.length), rows)]);
  }
  return new Table(rows, columns);
}

const largerSize = ({ start, end, uncompressedBytes }: Chunk) => Math.max(uncompressedBytes, end - start);

async function windowOf(
  source: ByteSource,
  group: RowGroupLayout,
  column: FlatColumn,
  slice?: RowSlice,
): Promise<PageWindow> {
  const chunk = checkedChunk(source.name, group, column);
  return slice
    ? pageWindow(chunk, await pagePlaces(source, chunk), 1, slice)
    : { chunk, ranges: [chunk], rows: group.rows };
}

function inBatches(columns: readonly PlacedColumn[]): PlacedColumn[][] {
  const batches: PlacedColumn[][] = [];
  let room = -1;
  for (const column of columns) {
    const bytes = bytesIn(column.windows.map(({ chunk }) => chunk));
    if (bytes > room) {
      batches.push([]);
      room = BATCH_BYTES;
    }
    batches[batches.length - 1].push(column);
    room -= bytes;
  }
  return batches;
}

export function checkRowGroupSize(file: string, rows: number, bytes: number, limit: number): void {
  if (bytes <= limit) return;
  const fitting = Math.max(1, Math.floor((rows * limit) / bytes / 4));
  throw new UserError(
    'row-group-too-large',
    `A row group of ${quote(file)} has ${rows} rows and needs ${Math.ceil(bytes / MIB)} MiB, and the limit is ${limit / MIB} MiB. Use fewer columns, or write the file again with row groups of about ${fitting} rows (row_group_size in PyArrow, parquet.block.size in Spark).`,
    { file },
  );
}

export function checkedChunk(file: string, group: RowGroupLayout, column: Leaf & { name: string }): Chunk {
  const chunk = group.chunk(column.leaf);
  if (chunk.details.int(DETAILS.codec) === CODEC.lzo) {
    const problem = 'is compressed with LZO. Write the file again with Snappy or Zstandard.';
    throw columnFault('unreadable-column', { file, column: column.name }, problem);
  }
  const sameType = chunk.details.int(DETAILS.physical) === PHYSICAL_TYPES.indexOf(column.physical);
  const values = chunk.details.int(DETAILS.values) ?? -1;
  if (sameType && ('listLevel' in column ? values >= group.rows : values === group.rows)) return chunk;
  throw damagedFile(file, `its footer contradicts itself on the column ${quote(column.name)}`);
}

function readColumn(
  file: string,
  column: FlatColumn,
  type: ScalarType,
  parts: FetchedChunk[],
  rows: number,
): ScalarColumn {
  if (rows === 0 || column.meaning.kind === 'null') return nullColumn(type, rows);
  if (type !== 'string') return readNumbers(file, column, type, parts, rows);
  const place = { file, column: column.name };
  const strings = parts.map((part) =>
    decodeChunk(file, column, part, (stored) => toStrings(stored, column, place)),
  );
  // A slice comes with the dictionary of its whole row group.
  if (parts[0].slice) return dropUnusedEntries(strings[0]);
  return strings.length === 1 ? strings[0] : concatColumns(strings);
}

function readNumbers(
  file: string,
  column: FlatColumn,
  type: NumberType,
  parts: FetchedChunk[],
  rows: number,
): NumberColumn {
  const values = new Float64Array(rows);
  let nulls: Uint8Array | undefined;
  let start = 0;
  for (const part of parts) {
    const out = values.subarray(start, start + rowsIn(part));
    decodeChunk(file, column, part, (stored) => {
      fillNumbers(stored, column, out);
      if (!stored.validity) return;
      nulls ??= new Uint8Array(rows);
      markNulls(stored.validity, nulls.subarray(start), out);
    });
    start += rowsIn(part);
  }
  if (type === 'long' && !areExact(values)) {
    throw columnFault(
      'integer-too-large',
      { file, column: column.name },
      'holds integers beyond 2^53, which would be rounded. Under source.types, give it the type string to keep every digit, or double to round.',
    );
  }
  return { type, values, nulls };
}

function markNulls(validity: Uint8Array, nulls: Uint8Array, values: Float64Array): void {
  for (let row = 0; row < values.length; row++) {
    if (isValid(validity, row)) continue;
    nulls[row] = 1;
    values[row] = 0;
  }
}

function areExact(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) {
    if (Math.abs(values[row]) > Number.MAX_SAFE_INTEGER) return false;
  }
  return true;
}
