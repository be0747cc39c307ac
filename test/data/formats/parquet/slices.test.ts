import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DETAILS } from '../../../../shared/data/formats/parquet/format.ts';
import { openParquet } from '../../../../shared/data/formats/parquet/open.ts';
import { fetchHeader } from '../../../../shared/data/formats/parquet/page-places.ts';
import { Struct, text } from '../../../../shared/data/formats/parquet/thrift.ts';
import { writeParquet } from '../../../../shared/data/formats/parquet/write.ts';
import { toRecords } from '../../../../shared/data/table/values.ts';
import { bytesSource } from '../../../../shared/engine/storage/blob-store.ts';
import { UserError } from '../../../../shared/errors.ts';
import { tableOf } from '../../../support/tables.ts';
import { pagedFile, pagedRows } from './paged-file.ts';
import { editChunks } from './support.ts';

const ROWS = pagedRows(400);
const NAMES = Object.keys(ROWS[0]);
const anySlice = fc
  .uniqueArray(fc.noBias(fc.nat(ROWS.length)), { minLength: 2, maxLength: 2 })
  .map((ends) => ({ from: Math.min(...ends), to: Math.max(...ends) }));

test.each([
  ...['UNCOMPRESSED', 'SNAPPY', 'GZIP', 'BROTLI', 'ZSTD', 'LZ4_RAW'].map((codec) => ({ codec })),
  { version: 'V2' },
  { version: 'V2', codec: 'ZSTD', dictionaries: false },
  { dictionaries: false },
  { pageRows: 1000 },
])('any slice of a row group has its own rows (%o)', async (options) => {
  const reader = await openParquet(bytesSource('a', pagedFile(ROWS, options)));
  const property = fc.asyncProperty(anySlice, async (slice) => {
    const table = await reader.read([0], NAMES, undefined, slice);
    expect(toRecords(table)).toEqual(ROWS.slice(slice.from, slice.to));
  });
  const edges = [
    { from: 0, to: 1 },
    { from: 16, to: 32 },
    { from: 399, to: 400 },
  ];
  await fc.assert(property, { seed: 14, numRuns: 12, examples: edges.map((slice) => [slice]) });
});

test('a later slice fetches only its own pages, and no dictionary that they do without', async () => {
  const source = bytesSource('a', pagedFile(pagedRows(4000), { codec: 'UNCOMPRESSED' }));
  let fetched = 0;
  const read = (start, end) => {
    fetched += end - start;
    return source.read(start, end);
  };
  const reader = await openParquet({ ...source, read });
  await reader.read([0], ['id'], undefined, { from: 0, to: 10 });
  fetched = 0;
  await reader.read([0], ['id'], undefined, { from: 3000, to: 3040 });
  expect(fetched).toBeGreaterThan(40 * 4);
  // A plain page has about as many bytes as the dictionary.
  expect(fetched).toBeLessThan(1000);
});

test('a page header may be as long as the text in its statistics', async () => {
  const { bytes } = Struct.of([[1, text('a'.repeat(100_000))]]);
  const { header } = await fetchHeader(bytesSource('a', bytes), { start: 0, end: bytes.length });
  expect(header.text(1)).toHaveLength(100_000);
});

test('text that a dictionary stores once counts for each row, whether or not the footer says how much', async () => {
  const notes = Array.from({ length: 3000 }, (_, row) => (row % 3 ? String(row % 10).repeat(1000) : null));
  const source = bytesSource('a', writeParquet([tableOf({ note: ['string', notes] })]));
  const silent = await editChunks(source, (details) => details.with([[DETAILS.sizeStatistics, undefined]]));
  for (const file of [source, silent]) {
    const [bytes] = await (await openParquet(file)).textBytes(['note']);
    expect(bytes / 2_000_000).toBeCloseTo(1, 1);
  }
});

test('damage anywhere gives a slice of the right length or a UserError', async () => {
  const whole = pagedFile(ROWS);
  const damage = fc.noBias(fc.tuple(fc.nat((whole.length / 2) | 0), fc.nat(255)));
  const property = fc.asyncProperty(damage, async ([at, byte]) => {
    const outcome = await openParquet(bytesSource('a', whole.with(at, byte)))
      .then((reader) => reader.read([0], NAMES, undefined, { from: 100, to: 300 }))
      .then(
        (table) => table.rows,
        (error) => (error instanceof UserError ? 'refused' : error),
      );
    expect([200, 'refused']).toContain(outcome);
  });
  await fc.assert(property, { seed: 14, numRuns: 60 });
});
