import { tableFromArrays } from '@uwdata/flechette';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { appendColumns } from '../../../../shared/data/formats/parquet/append.ts';
import { arrowToParquet, parquetToArrow } from '../../../../shared/data/formats/parquet/arrow.ts';
import { openParquet } from '../../../../shared/data/formats/parquet/open.ts';
import { writeParquet } from '../../../../shared/data/formats/parquet/write.ts';
import { concatTables } from '../../../../shared/data/table/concat.ts';
import { bytesSource } from '../../../../shared/engine/storage/blob-store.ts';
import { cellsOf, tableOf } from '../../../support/tables.ts';
import { fixtureSource, joinPieces, plainCells, readAll } from './support.ts';

const CELLS = {
  boolean: fc.boolean(),
  int: fc.integer(),
  long: fc.maxSafeInteger(),
  float: fc.float(),
  double: fc.double(),
  date: fc.integer({ min: -700_000, max: 2_900_000 }),
  timestamp: fc.maxSafeInteger(),
  string: fc.oneof(fc.string({ unit: 'binary' }), fc.string({ minLength: 80, maxLength: 200 })),
};
const types = Object.keys(CELLS);
const anyTable = fc
  .array(fc.tuple(...Object.values(CELLS).map((cell) => fc.option(cell))), { maxLength: 20 })
  .map((rows) =>
    tableOf(Object.fromEntries(types.map((type, at) => [type, [type, rows.map((row) => row[at])]]))),
  );

test('tables come back as they were written, a row group each', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(anyTable, { minLength: 1, maxLength: 3 }), async (tables) => {
      const source = bytesSource('written', writeParquet(tables));
      const reader = await openParquet(source);
      expect(reader.fields).toEqual(tables[0].fields);
      expect(reader.rowGroups.map(({ rows }) => rows)).toEqual(
        tables.map(({ rows }) => rows).filter(Boolean),
      );
      expect(plainCells(await readAll(source))).toEqual(plainCells(concatTables(tables)));
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('a footer longer than the first read is fetched whole', async () => {
  const table = tableOf({ ['n'.repeat(70_000)]: ['int', [1, 2]] });
  expect(plainCells(await readAll(bytesSource('long', writeParquet([table]))))).toEqual(plainCells(table));
});

test('tables that differ make no file', () => {
  expect(() => writeParquet([tableOf({ a: ['int', [1]] }), tableOf({ a: ['double', [1]] })])).toThrow(
    'differ',
  );
});

test('pieces with appended columns join into one file', async () => {
  const source = fixtureSource('ranges');
  const scores = (...values) => tableOf({ score: ['double', values] });
  const pieces = [
    await appendColumns(source, [1, 0], scores(3, 4, 1, 2)),
    await appendColumns(source, [1], scores(5, 6)),
  ];
  const table = await readAll(bytesSource('joined', joinPieces(pieces)));
  expect(table.names).toEqual(['n', 'x', 's', 'u', 'score']);
  expect(cellsOf(table.column('n'))).toEqual([7, null, 1, 5, 7, null]);
  expect(cellsOf(table.column('score'))).toEqual([3, 4, 1, 2, 5, 6]);
});

test('nested columns pass through Arrow, and through appending', async () => {
  const nested = {
    vector: [
      { size: 3, values: [0.5, 2.5] },
      { size: 1, values: [1.5] },
    ],
  };
  const source = bytesSource('nested', arrowToParquet(tableFromArrays(nested)));
  const joined = joinPieces([await appendColumns(source, [0], tableOf({ class: ['string', ['a', null]] }))]);
  expect(
    parquetToArrow('joined', joined)
      .toArray()
      .map((row) => [row.vector.size, [...row.vector.values], row.class]),
  ).toEqual([
    [3, [0.5, 2.5], 'a'],
    [1, [1.5], null],
  ]);
});

test('an appended column may not take the name of another', async () => {
  await expect(
    appendColumns(fixtureSource('awkward'), [0], tableOf({ LIST: ['int', [1, 2]] })),
  ).rejects.toThrow('Rename');
});
