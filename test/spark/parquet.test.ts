import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { appendColumns } from '../../shared/data/formats/parquet/append.ts';
import { appendShare, encodeSlice } from '../../shared/data/formats/parquet/append-slices.ts';
import { openParquet } from '../../shared/data/formats/parquet/open.ts';
import { writeParquet } from '../../shared/data/formats/parquet/write.ts';
import { slicesOf } from '../../shared/data/source/shard-size.ts';
import { concatTables } from '../../shared/data/table/concat.ts';
import { toRecords } from '../../shared/data/table/values.ts';
import { asJson, fileSource, joinPieces, plainCells, readAll } from '../data/formats/parquet/support.ts';
import { fixtureFile, hasReferenceData, referenceFile, scratchFolder } from '../support/files.ts';
import { askPython } from '../support/python.ts';
import { record } from '../support/recorded.ts';
import { tableOf } from '../support/tables.ts';

// PyArrow misreads its last row, which lies in the year 290000.
const SPARK_INT96 = 'int96_from_spark.parquet';

async function generate(all) {
  const folder = scratchFolder();
  const names = await askPython('parquet_files.py', { folder, all });
  return names.map((name) => join(folder, name));
}

function referenceFiles() {
  if (!hasReferenceData) return [];
  const names = readdirSync(referenceFile('parquet')).filter((name) => name.endsWith('.parquet'));
  return [...names.map((name) => referenceFile(`parquet/${name}`)), referenceFile('taxi-2025.parquet')];
}

/** Leaves out the file whose columns are meant to be refused. */
const readable = (paths) => paths.filter((path) => basename(path) !== 'no-statistics.parquet');

async function readInSlices(source) {
  const reader = await openParquet(source);
  const names = reader.fields.map(({ name }) => name);
  const tables = [await reader.read([], names)];
  for (const [index, { rows }] of reader.rowGroups.entries()) {
    for (const slice of rows > 0 ? slicesOf(source.name, rows, 7) : [])
      tables.push(await reader.read([index], names, undefined, slice));
  }
  return concatTables(tables);
}

async function expectAsPyArrow(paths) {
  const expected = asJson(await askPython('parquet_read.py', paths));
  for (const [index, path] of paths.entries()) {
    for (const read of [readAll, readInSlices])
      expect
        .soft(plainCells(await read(fileSource(path))), `${read.name} ${basename(path)}`)
        .toEqual(expected[index]);
  }
  return expected;
}

async function appendInSlices(source, rowGroup, added) {
  const slices = slicesOf(source.name, added.rows, 3).map(({ from, to }) =>
    encodeSlice(added.slice(from, to)),
  );
  const stored = {
    example: added.head(1),
    sizes: slices.map(({ sizes }) => sizes),
    read: async (slice, { start, end }) => slices[slice].pages.subarray(start, end),
  };
  const shares = await Promise.all(slices.map((_, share) => appendShare(source, rowGroup, stored, share)));
  return { data: Buffer.concat(shares.map(({ data }) => data)), footer: shares[0].footer };
}

/** A piece for each row group, with the row's number and its parity added. */
async function numberRows(path, out, inSlices = false) {
  const source = fileSource(path);
  const { rowGroups } = await openParquet(source);
  const pieces = [];
  let first = 0;
  for (const [index, { rows }] of rowGroups.entries()) {
    const numbers = Array.from({ length: rows }, (_, row) => first + row);
    const added = tableOf({ row: ['int', numbers], parity: ['string', numbers.map((row) => `${row % 2}`)] });
    pieces.push(
      await (inSlices && rows > 2
        ? appendInSlices(source, index, added)
        : appendColumns(source, [index], added)),
    );
    first += rows;
  }
  writeFileSync(out, joinPieces(pieces));
  return first;
}

test.skipIf(!hasReferenceData)('reads the reference files as PyArrow does', async () => {
  await expectAsPyArrow(referenceFiles().filter((path) => basename(path) !== SPARK_INT96));
});

test.skipIf(!hasReferenceData)("reads Spark's INT96 file as Spark does", async () => {
  const path = referenceFile(`parquet/${SPARK_INT96}`);
  const [spark] = await askPython('parquet_spark.py', { read: [path], select: 'unix_micros(a) AS a' });
  const expected = spark.rows.map((row) => JSON.parse(row).a ?? null);
  const [pyArrow] = await askPython('parquet_read.py', [path]);
  expect(pyArrow.columns[0][1].slice(0, -1)).toEqual(expected.slice(0, -1));
  expect(plainCells(await readAll(fileSource(path))).columns).toEqual([['a', expected]]);
});

test('reads every type, codec and encoding as PyArrow does', async () => {
  await expectAsPyArrow(readable(await generate(true)));
});

test('reads the files that npm test keeps', async () => {
  const paths = await generate(false);
  const expected = await expectAsPyArrow(readable(paths));
  record(
    'parquet',
    Object.fromEntries(readable(paths).map((path, at) => [basename(path, '.parquet'), expected[at]])),
  );
  if (process.env.BLOBFIT_RECORD)
    for (const path of paths) cpSync(path, fixtureFile(`parquet/${basename(path)}`));
});

test('PyArrow reads what we write', async () => {
  const [types] = await generate(false);
  const table = await readAll(fileSource(types));
  const path = join(scratchFolder(), 'written.parquet');
  writeFileSync(path, writeParquet([table.head(0), table]));
  expect(asJson(await askPython('parquet_read.py', [path]))).toEqual([plainCells(table)]);
});

test.each([false, true])(
  'appended columns leave every other column unchanged for PyArrow (in slices: %s)',
  async (inSlices) => {
    const folder = scratchFolder();
    const pairs = [...(await generate(true)), ...referenceFiles()].map((path) => [
      path,
      join(folder, basename(path)),
    ]);
    const counts = [];
    for (const [path, out] of pairs) counts.push(await numberRows(path, out, inSlices));
    const answers = await askPython('parquet_appended.py', pairs);
    for (const [index, [path]] of pairs.entries()) {
      const row = [...Array(counts[index]).keys()];
      const added = { row, parity: row.map((number) => `${number % 2}`) };
      expect.soft(answers[index], basename(path)).toEqual({ unchanged: true, added });
    }
  },
);

test("reads Spark's own output, and Spark sees the appended columns", async () => {
  const folder = scratchFolder();
  const query = `SELECT timestamp'9999-12-31 03:00:00' AS far, CAST(0.1 AS DECIMAL(38, 18)) AS price,
    map('k', array(1, 2)) AS nested, 9007199254740993 AS id, 'größe' AS word`;
  const [before] = await askPython('parquet_spark.py', {
    query,
    write: `${folder}/in`,
    read: [`${folder}/in`],
  });
  const part = join(
    folder,
    'in',
    readdirSync(`${folder}/in`).find((name) => name.startsWith('part-')),
  );
  expect(toRecords(await readAll(fileSource(part)))).toEqual([
    { far: '9999-12-31T03:00:00Z', price: 0.1, id: '9007199254740993', word: 'größe' },
  ]);
  await numberRows(part, `${folder}/out.parquet`);
  const [after] = await askPython('parquet_spark.py', { read: [`${folder}/out.parquet`] });
  expect(after).toEqual({
    schema: before.schema.replace(/>$/, ',row:int,parity:string>'),
    rows: [before.rows[0].replace(/}$/, ',"row":0,"parity":"0"}')],
  });
});
