import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DETAILS, ROW_GROUP } from '../../../../shared/data/formats/parquet/format.ts';
import { openParquet } from '../../../../shared/data/formats/parquet/open.ts';
import { i32, i64 } from '../../../../shared/data/formats/parquet/thrift.ts';
import { withWasm } from '../../../../shared/data/formats/parquet/wasm.ts';
import { writeParquet } from '../../../../shared/data/formats/parquet/write.ts';
import { Table } from '../../../../shared/data/table/table.ts';
import { BlobConflict, bytesSource } from '../../../../shared/engine/storage/blob-store.ts';
import { UserError } from '../../../../shared/errors.ts';
import { LIMITS } from '../../../../shared/limits.ts';
import { ROOT, scratchFolder } from '../../../support/files.ts';
import { recorded } from '../../../support/recorded.ts';
import { tableOf } from '../../../support/tables.ts';
import { editChunks, editRowGroups, fixtureSource, plainCells, readAll } from './support.ts';

const bytesOf = (source) => source.read(0, source.size);
const whole = await bytesOf(fixtureSource('ranges'));

/** Reads the files in a process whose heap and WebAssembly memory have 32 MiB each. */
function readCapped(files) {
  const folder = scratchFolder();
  const outfile = join(folder, 'reader.mjs');
  const entryPoints = [join(import.meta.dirname, 'capped-reader.ts')];
  buildSync({ entryPoints, outfile, bundle: true, platform: 'node', format: 'esm', mainFields: ['module'] });
  const paths = files.map((_, index) => join(folder, `${index}.parquet`));
  for (const [index, bytes] of files.entries()) writeFileSync(paths[index], bytes);
  const caps = ['--max-old-space-size=32', '--wasm-max-mem-pages=512'];
  const env = { ...process.env, NODE_PATH: join(ROOT, 'node_modules') };
  return JSON.parse(execFileSync(process.execPath, [...caps, outfile, ...paths], { env }));
}

test.each([
  ['an empty file', Buffer.alloc(0), 'only 0 bytes'],
  ['a file cut short', whole.subarray(0, -20), 'cut short'],
  ['a file that lost its start', whole.subarray(-100), 'footer claims'],
  ['an encrypted file', Buffer.from('PARE....\0\0\0\0PARE'), 'encrypted'],
])('names %s', async (_, bytes, cause) => {
  await expect(openParquet(bytesSource('x.parquet', bytes))).rejects.toMatchObject({
    code: 'bad-parquet',
    message: expect.stringContaining(cause),
    location: { file: 'x.parquet' },
  });
});

test.each([
  ['LZO', DETAILS.codec, i32(3)],
  ['outside', DETAILS.storedBytes, i64(2 ** 20)],
  ['contradicts', DETAILS.values, i64(3)],
])('refuses a chunk: %s', async (cause, field, value) => {
  const source = await editChunks(fixtureSource('ranges'), (details) => details.with([[field, value]]));
  await expect(readAll(source)).rejects.toThrow(cause);
});

test('refuses a value past the limit', async () => {
  const table = tableOf({ note: ['string', ['x'.repeat(LIMITS.fieldBytes + 1)]] });
  await expect(readAll(bytesSource('big', writeParquet([table])))).rejects.toMatchObject({
    code: 'field-too-large',
  });
});

test('damage anywhere gives a table or a UserError, and the next read is right', async () => {
  const original = await bytesOf(fixtureSource('types'));
  const damage = fc.array(fc.tuple(fc.nat(original.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
  let refused = 0;
  await fc.assert(
    fc.asyncProperty(fc.noBias(damage), async (changes) => {
      const bytes = Buffer.from(original);
      for (const [at, byte] of changes) bytes[at] = byte;
      await readAll(bytesSource('damaged', bytes)).catch((error) => {
        if (!(error instanceof UserError)) throw error;
        refused++;
      });
    }),
    { seed: 1, numRuns: 60 },
  );
  expect(refused).toBeGreaterThan(20);
  expect(plainCells(await readAll(fixtureSource('types')))).toEqual(recorded('parquet').types);
});

test('a fault of the storage is not blamed on the file', async () => {
  const source = fixtureSource('ranges');
  let isChanged = false;
  const read = (start, end) => (isChanged ? Promise.reject(new BlobConflict('x')) : source.read(start, end));
  const reader = await openParquet({ ...source, read });
  isChanged = true;
  await expect(reader.read([0], ['n'])).rejects.toThrow(BlobConflict);
});

test('under a memory cap, a huge row group is refused and a trap harms no other read', async () => {
  const ranges = fixtureSource('ranges');
  const manyBytes = await editChunks(ranges, (details) =>
    details.with([[DETAILS.uncompressedBytes, i64(2 ** 30)]]),
  );
  const manyRows = await editRowGroups(
    await editChunks(ranges, (details) => details.with([[DETAILS.values, i64(2 ** 30)]])),
    (group) => group.with([[ROW_GROUP.rows, i64(2 ** 30)]]),
  );
  const rows = 4_300_000;
  const overCap = writeParquet([
    new Table(rows, [['zero', { type: 'double', values: new Float64Array(rows) }]]),
  ]);
  const { outcomes, residentMib } = readCapped([
    whole,
    overCap,
    whole,
    await bytesOf(manyBytes),
    await bytesOf(manyRows),
  ]);
  expect(outcomes).toEqual([
    2,
    expect.stringMatching(/^UserError: The Parquet decoder crashed/),
    2,
    expect.stringMatching(/^UserError: .* needs 1024 MiB, and the limit is 512 MiB/),
    expect.stringMatching(/^UserError: .* has 1073741824 rows .*row_group_size/),
  ]);
  expect(residentMib).toBeLessThan(256);
});

test('WebAssembly memory does not grow with the number of reads and writes', async () => {
  const numbers = Array.from({ length: 10_000 }, (_, row) => row);
  const table = tableOf({ n: ['double', numbers], s: ['string', numbers.map(String)] });
  expect(() => withWasm((wasm) => wasm.readParquet(new Uint8Array(1)))).toThrow();
  const memory = withWasm((wasm) => wasm.wasmMemory());
  const sizeAfter = async (rounds) => {
    for (let round = 0; round < rounds; round++) await readAll(bytesSource('again', writeParquet([table])));
    return memory.buffer.byteLength;
  };
  const settled = await sizeAfter(5);
  expect(await sizeAfter(40)).toBeLessThan(settled + 2 ** 20);
  expect(withWasm((wasm) => wasm.wasmMemory())).toBe(memory);
});
