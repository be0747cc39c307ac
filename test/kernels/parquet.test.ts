// Our decoder of the usual pages against parquet-wasm.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arrowStream } from '../../shared/data/formats/parquet/arrow.ts';
import { decodeAny } from '../../shared/data/formats/parquet/decode-any.ts';
import { decodeUsual } from '../../shared/data/formats/parquet/decode-usual.ts';
import { DETAILS } from '../../shared/data/formats/parquet/format.ts';
import { fetchLayout } from '../../shared/data/formats/parquet/layout.ts';
import { pagesOf } from '../../shared/data/formats/parquet/pages.ts';
import { isValid, storedBytes, storedWords } from '../../shared/data/formats/parquet/stored-values.ts';
import { toArrow } from '../../shared/data/formats/parquet/to-arrow.ts';
import { usualPages } from '../../shared/data/formats/parquet/usual-pages.ts';
import { withWasm } from '../../shared/data/formats/parquet/wasm.ts';
import { bytesSource } from '../../shared/engine/storage/blob-store.ts';
import { fileSource, fixtureSource, readAll } from '../data/formats/parquet/support.ts';
import { fixtureFile } from '../support/files.ts';
import { seededRandom } from '../support/synthetic.ts';
import { tableOf } from '../support/tables.ts';

async function chunksOf(source) {
  const { columns, groups } = await fetchLayout(source);
  const file = await source.read(0, source.size);
  return groups.flatMap(({ chunk: chunkAt, rows }) =>
    columns
      .filter((column) => 'leaf' in column)
      .map((column) => {
        const chunk = chunkAt(column.leaf);
        return { column, chunk, rows, bytes: file.subarray(chunk.start, chunk.end) };
      }),
  );
}

function inHex(stored, width) {
  const hex = (row) =>
    Buffer.from(
      stored.entries
        ? storedBytes(stored.entries, width, storedWords(stored)[row])
        : storedBytes(stored, width, row),
    ).toString('hex');
  return Array.from({ length: stored.length }, (_, row) =>
    isValid(stored.validity, row) ? hex(row) : null,
  ).join();
}

function byKernels({ column, chunk, rows, bytes }) {
  const pages = pagesOf(bytes);
  const usual = pages && usualPages(pages, chunk.details.int(DETAILS.codec), column.optional);
  const stored = usual && decodeUsual(column, usual, rows);
  return stored && inHex(stored, column.width);
}

const byLibrary = (fetched) =>
  decodeAny('file', fetched.column, fetched, (stored) => inHex(stored, fetched.column.width));

/** Values repeat in runs, so that pages hold both kinds of run and Snappy finds copies near and far. */
function written({
  seed,
  rows,
  distinct,
  nullShare,
  repeatShare,
  snappy,
  version2,
  dictionaryBytes,
  pageBytes,
}) {
  const random = seededRandom(seed);
  let last = 0;
  const draws = Array.from({ length: rows }, () => {
    if (random() >= repeatShare) last = random() < nullShare ? null : Math.floor(random() * distinct);
    return last;
  });
  const cells = (make) => draws.map((draw) => (draw === null ? null : make(draw)));
  const table = tableOf({
    int: ['int', cells((draw) => draw - 3)],
    double: ['double', cells((draw) => draw / 7)],
    text: ['string', cells((draw) => 'é'.repeat(draw % 4) + (draw || ''))],
  });
  const stream = arrowStream(toArrow(table));
  const bytes = withWasm((wasm) =>
    wasm.writeParquet(
      wasm.Table.fromIPCStream(stream),
      new wasm.WriterPropertiesBuilder()
        .setCompression(snappy ? wasm.Compression.SNAPPY : wasm.Compression.UNCOMPRESSED)
        .setWriterVersion(version2 ? wasm.WriterVersion.V2 : wasm.WriterVersion.V1)
        .setDictionaryPageSizeLimit(dictionaryBytes)
        .setDataPageSizeLimit(pageBytes)
        .setWriteBatchSize(37)
        .build(),
    ),
  );
  return chunksOf(bytesSource('written', bytes));
}

const files = (mostRows) =>
  fc.record({
    seed: fc.nat(),
    rows: fc.integer({ min: 1, max: mostRows }),
    distinct: fc.constantFrom(1, 2, 5, 300, 1e6),
    nullShare: fc.constantFrom(0, 0, 0.2, 1),
    repeatShare: fc.constantFrom(0, 0.9, 0.999),
    snappy: fc.boolean(),
    version2: fc.boolean(),
    dictionaryBytes: fc.constantFrom(100, 1e6, 1e6),
    pageBytes: fc.constantFrom(50, 1e6),
  });

test('written pages decode alike, and the usual ones are not declined', async () => {
  const property = fc.asyncProperty(fc.noBias(files(4000)), async (file) => {
    for (const fetched of await written(file)) {
      // Past a full dictionary, version 2 has other encodings and text is plain.
      const isUsual = file.dictionaryBytes === 1e6 || (!file.version2 && fetched.column.name !== 'text');
      const decoded = byKernels(fetched);
      if (isUsual || decoded !== undefined) expect(decoded).toBe(byLibrary(fetched));
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 120 });
});

test("PyArrow's types decode alike", async () => {
  const chunks = (await Promise.all(['types', 'int96'].map((name) => chunksOf(fixtureSource(name))))).flat();
  const declined = chunks.filter((fetched) => byKernels(fetched) === undefined);
  expect(declined.map(({ column }) => column.name)).toEqual(['bool', 'decimal_60_30']);
  for (const fetched of chunks.filter((one) => !declined.includes(one)))
    expect(byKernels(fetched), fetched.column.name).toBe(byLibrary(fetched));
});

test('a damaged chunk is declined, or read as the library reads it', async () => {
  const outcomes = { declined: 0, alike: 0 };
  const property = fc.asyncProperty(fc.noBias(files(200)), async (file) => {
    const random = seededRandom(file.seed);
    for (const sound of await written(file)) {
      for (let round = 0; round < 4; round++) {
        const fetched = { ...sound, bytes: Uint8Array.from(sound.bytes) };
        fetched.bytes[Math.floor(random() * fetched.bytes.length)] ^= 1 << Math.floor(random() * 8);
        const decoded = byKernels(fetched);
        let expected;
        try {
          expected = decoded === undefined ? undefined : byLibrary(fetched);
        } catch {
          // The damage lies in something that the values don't need, or is a text index, which the caller checks.
          if (fetched.column.name !== 'text') expect(decoded).toBe(byLibrary(sound));
          continue;
        }
        expect(decoded).toBe(expected);
        outcomes[decoded === undefined ? 'declined' : 'alike']++;
      }
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
  expect(Math.min(outcomes.declined, outcomes.alike)).toBeGreaterThan(100);
});

test("a page of Spark's that fails its checksum is refused", async () => {
  const folder = fixtureFile('spark-4/formula/stages/1_LogisticRegression_741b1dbc75b9/data');
  const source = fileSource(
    join(
      folder,
      readdirSync(folder).find((name) => name.startsWith('part-')),
    ),
  );
  expect((await readAll(source)).rows).toBe(1);
  const [{ chunk }] = await chunksOf(source);
  const bytes = Buffer.from(await source.read(0, source.size));
  bytes[chunk.end - 4] ^= 1;
  await expect(readAll(bytesSource('x.parquet', bytes))).rejects.toThrow(
    'a page of the column "numClasses" does not match its checksum',
  );
});
