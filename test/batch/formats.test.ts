import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { openParquet } from '../../shared/data/formats/parquet/open.ts';
import { writeParquet } from '../../shared/data/formats/parquet/write.ts';
import { toRecords } from '../../shared/data/table/values.ts';
import { bytesSource } from '../../shared/engine/storage/blob-store.ts';
import { predictCsvLazily } from '../../shared/model/csv-rows.ts';
import { completed, Predictor } from '../../shared/model/predictor.ts';
import { fixtureFile } from '../support/files.ts';
import { tableOf } from '../support/tables.ts';
import { chanceOfYes, csvOf, rowsOfCsv, SHOP_MODEL, score, shopRows } from './support.ts';

async function readParquet(bytes) {
  const reader = await openParquet(bytesSource('out', bytes));
  const names = reader.fields.map(({ name }) => name);
  return { reader, rows: toRecords(await reader.read([...reader.rowGroups.keys()], names)) };
}

describe('CSV comes back the way it was saved', () => {
  // Each row's margin is 0.
  const IN = 'note,price,count,colour\nné,0.5,4,red\nb,0.5,8,blue\n';
  const OUT =
    'note,price,count,colour,prediction,probability_no,probability_yes\nné,0.5,4,red,no,0.5,0.5\nb,0.5,8,blue,no,0.5,0.5\n';
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  const tabs = (text) => text.replaceAll(',', '\t');
  const semicolons = (text) => text.replaceAll(',', ';');

  test.each([
    ['CRLF and a byte-order mark', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['semicolons and decimal points', semicolons],
    ['pipes', (text) => text.replaceAll(',', '|')],
    ['a sep= line', (text) => `sep=;\n${semicolons(text)}`],
    ['UTF-16 with tabs', (text) => utf16(tabs(text))],
    ['big-endian UTF-16', (text) => utf16(text).swap16()],
    ['an empty name, and one in capitals', (text) => text.replace('note', '').replace('count', 'COUNT')],
  ])('%s', async (_, save) => {
    const { bytes } = await score(save(IN), { shardBytes: 12 });
    expect(bytes.toString('latin1')).toBe(Buffer.from(save(OUT)).toString('latin1'));
  });

  test('with decimal commas, also where only the semicolons suggest them', async () => {
    const lastLine = async (text) => String((await score(text)).bytes).split('\n')[1];
    expect(await lastLine('price;count;colour\n0,5;4;red\n')).toMatch(/^"?0,5"?;4;red;no;0,5;0,5$/);
    expect(await lastLine('price;count;colour\n1;2;red\n')).toBe('1;2;red;no;0,5;0,5');
  });

  test('with repeated names', async () => {
    const { bytes } = await score('a,a,price,count,colour\n1,2,1,2,red\n');
    expect(String(bytes)).toMatch(/^a,a,price,count,colour,prediction,.*\n1,2,1,2,red,no,/);
  });

  test('but a code page becomes marked UTF-8', async () => {
    expect(String((await score(Buffer.from(IN, 'latin1'))).bytes)).toBe(`\ufeff${OUT}`);
  });

  test('gzip, in many parts', async () => {
    const text = csvOf(shopRows(200));
    const { bytes } = await score(gzipSync(text), { shardBytes: 1000 });
    expect(String(gunzipSync(bytes))).toBe(String((await score(text)).bytes));
  });

  test('under the names that the pipeline gives a file without a header', async () => {
    const sourceOptions = { columns: ['note', 'price', 'count', 'colour'] };
    const model = { ...SHOP_MODEL, provenance: { sourceOptions } };
    expect(String((await score(IN.slice(IN.indexOf('\n') + 1), { model })).bytes)).toBe(OUT);
  });
});

test('text stays text in a spreadsheet, in cells, names and classes', async () => {
  const model = { ...SHOP_MODEL, target: { ...SHOP_MODEL.target, classes: ['=no()', '@yes'] } };
  const { bytes } = await score('=A1,price,count,colour,debt\n+SUM(1),1,2,red,-3.5\n', { model });
  expect(String(bytes)).toBe(
    "'=A1,price,count,colour,debt,prediction,probability_=no(),probability_@yes\n'+SUM(1),1,2,red,-3.5,'=no(),0.5,0.5\n",
  );
});

test('any text survives any shard size', async () => {
  const text = fc.array(fc.constantFrom(...'ab ,;"\'\n\t', '\r\n', 'é', '😀', 'NA', '007'), { maxLength: 6 });
  const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;
  const cellsOf = (csv) =>
    Array.from(csv.matchAll(/(?:"((?:[^"]|"")*)"|([^,\n]*))[,\n]/g), ([, inQuotes, bare]) =>
      inQuotes === undefined ? bare : inQuotes.replaceAll('""', '"'),
    );
  const notesOf = fc.array(
    text.map((parts) => `x${parts.join('')}`),
    { minLength: 1, maxLength: 12 },
  );
  await fc.assert(
    fc.asyncProperty(notesOf, fc.integer({ min: 30, max: 200 }), async (notes, shardBytes) => {
      const rows = notes.map((note) => ({ price: 1, note: quoted(note), count: 2, colour: 'red' }));
      const cells = cellsOf(String((await score(csvOf(rows), { shardBytes })).bytes));
      expect(cells.filter((_, i) => i % 7 === 1)).toEqual(['note', ...notes]);
    }),
    { seed: 7, numRuns: 15 },
  );
});

describe('Parquet', () => {
  const ROWS = shopRows(90);
  const TYPES = { id: 'long', price: 'double', count: 'int', colour: 'string', paid: 'int' };
  const group = (rows) =>
    tableOf(
      Object.fromEntries(
        Object.entries(TYPES).map(([name, type]) => [name, [type, rows.map((row) => row[name])]]),
      ),
    );
  const parquetOf = (rows) => writeParquet([0, 30, 60].map((from) => group(rows.slice(from, from + 30))));
  const SCORED = ROWS.map((row) => ({
    ...row,
    prediction: chanceOfYes(row) > 0.5 ? 'yes' : 'no',
    probability_no: expect.closeTo(1 - chanceOfYes(row), 14),
    probability_yes: expect.closeTo(chanceOfYes(row), 14),
  }));
  /** Asks only whether one column is null, so it can score any file. */
  const modelOf = ({ name, type }) => ({
    ...SHOP_MODEL,
    inputs: [{ name, type }],
    derive: [{ name: 'one', type: 'int', expression: `CASE WHEN \`${name}\` IS NULL THEN 0 ELSE 1 END` }],
    stages: [{ ...SHOP_MODEL.stages[2], params: { inputCols: ['one', 'one'], outputCol: 'features' } }],
  });

  test.each([{}, { shardRows: 30 }, { memoryBytes: 5000 }])('comes back as Parquet (%o)', async (sizing) => {
    const { bytes, metrics } = await score(parquetOf(ROWS), sizing);
    expect((await readParquet(bytes)).rows).toEqual(SCORED);
    expect(metrics.rows).toBe(90);
  });

  test('keeps its row groups where only some are scored in slices', async () => {
    const sizes = [5, 40, 3, 4, 36, 2];
    const left = [...ROWS];
    const content = writeParquet(sizes.map((size) => group(left.splice(0, size))));
    const { reader, rows } = await readParquet((await score(content, { memoryBytes: 8000 })).bytes);
    expect(rows).toEqual(SCORED);
    expect(reader.rowGroups.map(({ rows }) => rows)).toEqual(sizes);
    const asCsv = (sizing) => score(content, { output: { format: 'csv' }, ...sizing });
    expect(String((await asCsv({ memoryBytes: 8000 })).bytes)).toBe(String((await asCsv()).bytes));
  });

  test.each([{ shardRows: 30 }, { memoryBytes: 5000 }])('names the row of a fault (%o)', async (sizing) => {
    const scoring = score(parquetOf(ROWS.with(70, { ...ROWS[70], count: null })), sizing);
    await expect(scoring).rejects.toThrow(/^in.csv, row 71: /);
  });

  test('keeps columns of every type', async () => {
    const content = readFileSync(fixtureFile('parquet/types.parquet'));
    const { reader, rows } = await readParquet(content);
    const { bytes } = await score(content, { model: modelOf(reader.fields[0]) });
    expect((await readParquet(bytes)).rows).toMatchObject(rows);
  });

  test('keeps nested columns, which CSV refuses to lose', async () => {
    const content = readFileSync(fixtureFile('parquet/awkward.parquet'));
    const before = await openParquet(bytesSource('in', content));
    const model = modelOf(before.fields[0]);
    const after = await openParquet(bytesSource('out', (await score(content, { model })).bytes));
    expect(before.unreadable.length).toBeGreaterThan(0);
    expect(after.unreadable).toEqual(before.unreadable);
    await expect(score(content, { model, output: { format: 'csv' } })).rejects.toThrow(
      /can't be written as CSV/,
    );
  });

  test('turns into CSV, and CSV into Parquet with its cells as text', async () => {
    const csv = String((await score(csvOf(ROWS))).bytes);
    expect(String((await score(parquetOf(ROWS), { output: { format: 'csv' }, shardRows: 30 })).bytes)).toBe(
      csv,
    );
    const { bytes } = await score(csvOf(ROWS), { output: { format: 'parquet' }, shardBytes: 500 });
    const { rows } = await readParquet(bytes);
    expect(rows[5]).toMatchObject({ id: '5', count: '3' });
    expect(rowsOfCsv(csvOf(rows))).toEqual(rowsOfCsv(csv));
  });
});

test("JSON is the endpoint's answer, byte for byte", async () => {
  const csv = csvOf(shopRows(60).map((row) => (row.id % 20 ? row : { ...row, colour: 'teal' })));
  const { bytes } = await score(csv, { output: { format: 'json', explain: true }, shardBytes: 300 });
  const answer = completed(predictCsvLazily(new Predictor(SHOP_MODEL), Buffer.from(csv), { explain: true }));
  expect(answer.warnings).toHaveLength(1);
  expect(String(bytes)).toBe(`${JSON.stringify(answer)}\n`);
});
