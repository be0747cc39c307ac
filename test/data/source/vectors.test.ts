import { readFileSync } from 'node:fs';
import { field, float32, float64, int32, list, struct, tableFromArrays } from '@uwdata/flechette';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arrowToParquet } from '../../../shared/data/formats/parquet/arrow.ts';
import { fetchLayout } from '../../../shared/data/formats/parquet/layout.ts';
import { openParquet } from '../../../shared/data/formats/parquet/open.ts';
import { pageWindow } from '../../../shared/data/formats/parquet/page-window.ts';
import { fetchWindow } from '../../../shared/data/formats/parquet/read-vectors.ts';
import { Struct } from '../../../shared/data/formats/parquet/thrift.ts';
import { bytesSource } from '../../../shared/engine/storage/blob-store.ts';
import { UserError } from '../../../shared/errors.ts';
import { fixtureFile } from '../../support/files.ts';
import { recorded } from '../../support/recorded.ts';
import { fixtureSource } from '../formats/parquet/support.ts';
import { asList, columnsOf, NESTED_FILES, parquetOf, readNested } from './nested-files.ts';
import { DataSet, failureOf } from './support.ts';

const FOLDER = fixtureFile('parquet/nested');
const { columns } = recorded('parquet-nested');
const LISTS = { v: list(float32()) };
const listsFile = (v) => parquetOf({ id: v.map((_, row) => row), v }, LISTS);

test.each(NESTED_FILES)(
  'the vectors and struct fields of %s.parquet are what PyArrow reads',
  async (name, like) => {
    expect(await readNested(FOLDER, name)).toEqual(columns[like]);
  },
);

test('any lists of one length come back, at any depth and with nulls at any level', async () => {
  const maybe = (value) => fc.option(value, { freq: 4 });
  const rows = (size) => {
    const vector = fc.array(maybe(fc.integer({ min: -9, max: 9 })), { minLength: size, maxLength: size });
    const inner = fc.record({ v: maybe(vector), n: maybe(fc.integer()) }, { noNullPrototype: true });
    return fc.array(maybe(fc.record({ b: maybe(inner) }, { noNullPrototype: true })), { maxLength: 30 });
  };
  const type = struct({ b: struct({ v: list(float32()), n: int32() }) });
  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 4 }).chain((size) => fc.tuple(fc.constant(size), rows(size))),
    async ([size, others]) => {
      const a = [...others, { b: { v: new Array(size).fill(1), n: 1 } }];
      expect(await columnsOf({ 'a.parquet': parquetOf({ a }, { a: type }) })).toEqual({
        'a.b.n': a.map((row) => row?.b?.n ?? null),
        'a.b.v': a.map((row) => row?.b?.v ?? null),
      });
    },
  );
  await fc.assert(property, { seed: 13, numRuns: 40 });
});

test("a struct field's statistics skip row groups, and count a null struct as a null", async () => {
  const data = new DataSet({ 'a.parquet': readFileSync(`${FOLDER}/pyarrow.parquet`) });
  const read = (filter) => data.read({ columns: ['outer.always'], filters: [filter] });
  const always = columns.pyarrow['outer.always'];
  expect((await read('outer.always < 3')).rows.map((row) => row['outer.always'])).toEqual(
    always.slice(0, 10),
  );
  const { rows } = await read('outer.always IS NULL');
  expect(rows.filter((row) => row['outer.always'] === null)).toHaveLength(
    always.filter((cell) => cell === null).length,
  );
});

test('lists of different lengths are left out, unless named, when the odd rows are bad rows', async () => {
  const data = new DataSet({ 'a.parquet': listsFile([[1], [1, 2], [3, 4], [], null, [5, 6, 7]]) });
  const all = await data.read();
  expect(all.types).toEqual({ id: 'int' });
  expect(all.plan.warnings).toEqual([
    { code: 'column-left-out', message: expect.stringContaining('different lengths') },
  ]);
  expect((await failureOf(data.read({ columns: ['v'] }))).message).toContain(
    'a.parquet, row 1: Column "v" holds 1 number, which is not a list of 2 numbers',
  );
  const { rows, skipped } = await data.read({ columns: ['v'], options: { badRows: 'skip' } });
  expect({ v: rows.map(({ v }) => asList(v)), skipped }).toEqual({ v: [[1, 2], [3, 4], null], skipped: 3 });
});

test.each([
  [
    'another size',
    listsFile([[1, 2, 3]]),
    'b.parquet: column "v" holds vectors of 3 numbers, and in a.parquet of 2',
  ],
  [
    'single numbers',
    parquetOf({ id: [1], v: [0.5] }),
    'b.parquet: column "v" is double where a.parquet has vectors',
  ],
])('a file with %s is refused by name, or the column is left out', async (_, other, message) => {
  const data = new DataSet({ 'a.parquet': listsFile([[1, 2]]), 'b.parquet': other });
  expect((await failureOf(data.read({ columns: ['v'] }))).message).toContain(message);
  const { types, plan } = await data.read();
  expect(types).toEqual({ id: 'int' });
  expect(plan.warnings[0].message).toContain(message);
});

test('other files may give the vectors as text, or lack them', async () => {
  const files = {
    'a.parquet': listsFile([[1, 2]]),
    'b.csv': 'id,v\n1,"[3, 4]"\n2,"(2,[1],[5.0])"\n3,\n',
    'c.csv': 'id\n4\n',
  };
  expect((await columnsOf(files)).v).toEqual([[1, 2], [3, 4], [0, 5], null, null]);
});

test("a Spark vector whose fields don't agree is a bad row", async () => {
  const type = struct([
    field('type', int32()),
    field('size', int32()),
    field('indices', list(int32())),
    field('values', list(float32())),
  ]);
  const sparse = (indices, values) => ({ type: 0, size: 3, indices, values });
  const v = [
    sparse([2, 0], [1, 2]),
    sparse([3], [1]),
    sparse([1, 1], [1, 2]),
    sparse([0], []),
    { ...sparse([], []), type: 2 },
  ];
  const { rows, examples } = await new DataSet({ 'a.parquet': parquetOf({ v }, { v: type }) }).read({
    options: { badRows: 'skip' },
  });
  expect(rows.map((row) => asList(row.v))).toEqual([[2, 0, 1]]);
  expect(examples.map(({ row }) => row)).toEqual([2, 3, 4, 5]);
});

test.each([
  ['spark', 'gappy'],
  ['pyarrow', 'outer.inner.list'],
])('a slice of a row group of %s has its own rows', async (file, name) => {
  const { vectors } = await openParquet(fixtureSource(`nested/${file}`));
  const column = vectors.find((vector) => vector.name === name);
  const [whole, slice] = [await column.read(0), await column.read(0, { from: 3, to: 9 })];
  const rows = [0, 1, 2, 3, 4, 5];
  expect(rows.map((row) => slice(row))).toEqual(rows.map((row) => whole(row + 3)));
});

test('any slice of a list of one length is read from its own pages', async () => {
  const source = fixtureSource('nested/small-pages');
  const { groups, columns } = await fetchLayout(source);
  for (let from = 0; from < 24; from++) {
    for (const to of [from + 1, Math.min(24, from + 7)]) {
      const vectorAt = await fetchWindow(source, groups[0], columns[0], 3, { from, to });
      const values = Array.from({ length: to - from }, (_, row) => [...vectorAt(row).values]).flat();
      expect(values).toEqual(values.map((_, at) => 3 * from + at));
    }
  }
});

test('a slice has its own lists where their lengths differ and still add up', async () => {
  const lists = [[1], [2, 3, 4], [5, 6], [7, 8], [9, 10, 11], [12]];
  const file = arrowToParquet(tableFromArrays({ v: lists }, { types: { v: list(float64()) } }));
  const [column] = (await openParquet(bytesSource('a', file))).vectors;
  const vectorAt = await column.read(0, { from: 1, to: 5 });
  expect([0, 1, 2, 3].map((row) => [...vectorAt(row).values])).toEqual(lists.slice(1, 5));
});

test('a window of pages begins where a row does', () => {
  const page = (at, values) => ({
    start: at,
    end: at + 1,
    uncompressedBytes: 1,
    firstValue: 4 * at,
    values,
    needsDictionary: true,
  });
  const pages = [page(0, 0), ...[0, 1, 2, 3, 4, 5, 6, 7, 8].map((at) => page(at, 4))];
  const { ranges, slice } = pageWindow({ start: 0, details: Struct.of([]) }, pages, 3, { from: 6, to: 8 });
  expect(ranges).toEqual([pages[0], ...pages.slice(4, 8)]);
  expect(slice).toEqual({ from: 2, to: 4 });
});

test('damage anywhere in a file of vectors gives rows or a UserError', async () => {
  const whole = readFileSync(`${FOLDER}/pyarrow.parquet`);
  const damage = fc.tuple(fc.nat(whole.length - 1), fc.nat(255));
  const property = fc.asyncProperty(fc.noBias(damage), async ([at, byte]) => {
    const data = new DataSet({ 'a.parquet': Uint8Array.from(whole).fill(byte, at, at + 1) });
    const outcome = await data.read().then(
      () => 'rows',
      (error) => (error instanceof UserError ? 'refused' : error),
    );
    expect(['rows', 'refused']).toContain(outcome);
  });
  await fc.assert(property, { seed: 13, numRuns: 40 });
});
