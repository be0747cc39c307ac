import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fillDecimals } from '../../../../shared/data/formats/parquet/decimals.ts';
import { DETAILS, STATISTICS } from '../../../../shared/data/formats/parquet/format.ts';
import { openParquet } from '../../../../shared/data/formats/parquet/open.ts';
import { Struct } from '../../../../shared/data/formats/parquet/thrift.ts';
import { writeParquet } from '../../../../shared/data/formats/parquet/write.ts';
import { toRecords } from '../../../../shared/data/table/values.ts';
import { bytesSource } from '../../../../shared/engine/storage/blob-store.ts';
import { hasReferenceData, referenceFile } from '../../../support/files.ts';
import { recorded } from '../../../support/recorded.ts';
import { cellsOf, tableOf } from '../../../support/tables.ts';
import { editChunks, fileSource, fixtureSource, plainCells, readAll } from './support.ts';

const open = (name) => openParquet(fixtureSource(name));

async function cells(reader, name, type) {
  const table = await reader.read([0], [name], new Map(type && [[name.toUpperCase(), type]]));
  return cellsOf(table.column(name));
}

test.each(Object.entries(recorded('parquet')))('reads %s.parquet as PyArrow does', async (name, expected) => {
  expect(plainCells(await readAll(fixtureSource(name)))).toEqual(expected);
});

test.skipIf(!hasReferenceData)('reads an INT96 timestamp in the year 9999', async () => {
  const table = await readAll(fileSource(referenceFile('parquet/int96_from_spark.parquet')));
  expect(toRecords(table.head(3))[2]).toEqual({ a: '9999-12-31T03:00:00Z' });
});

test("gives columns Spark's types", async () => {
  const reader = await open('types');
  expect(Object.fromEntries(reader.fields.map(({ name, type }) => [name, type]))).toMatchObject({
    bool: 'boolean',
    int8: 'int',
    uint16: 'int',
    uint32: 'long',
    int64: 'long',
    id: 'string',
    half: 'float',
    date: 'date',
    at_ns: 'timestamp',
    decimal_15_0: 'long',
    decimal_38_18: 'double',
    binary: 'string',
  });
  expect(reader.untyped).toEqual(['nothing']);
  expect((await reader.read([0], ['nothing'], new Map([['nothing', 'date']]))).fields[0].type).toBe('date');
});

test('keeps the last moment of 9999 in its year', async () => {
  expect((await cells(await open('int96'), 'at')).at(-1)).toMatch(/^9999-12-31T23:59:59/);
});

test('gives exact text for numbers that are wanted as strings', async () => {
  const reader = await open('types');
  expect(await cells(reader, 'int8', 'string')).toEqual(['-128', '127', null, '-128', '127', null]);
  expect((await cells(reader, 'decimal_38_18', 'string')).slice(4)).toEqual([null, '0.100000000000000000']);
  expect((await cells(reader, 'decimal_9_2', 'string')).slice(4)).toEqual([null, '0.10']);
});

test('never rounds a large integer unasked', async () => {
  const reader = await open('no-statistics');
  await expect(cells(reader, 'id')).rejects.toThrow(/"id".*source\.types/);
  await expect(cells(await open('types'), 'id', 'long')).rejects.toMatchObject({ code: 'integer-too-large' });
  expect(await cells(reader, 'id', 'string')).toEqual(['1', '9007199254740993']);
  expect(await cells(reader, 'id', 'double')).toEqual([1, 2 ** 53]);
});

test('makes of a decimal the double that its digits make', () => {
  const unscaled = fc
    .integer({ min: 1, max: 38 })
    .chain((digits) => fc.bigInt(-(10n ** BigInt(digits)), 10n ** BigInt(digits)));
  fc.assert(
    fc.property(unscaled, fc.integer({ min: 0, max: 38 }), (value, scale) => {
      const data = Buffer.from(BigInt.asUintN(128, value).toString(16).padStart(32, '0'), 'hex');
      const out = new Float64Array(1);
      fillDecimals({ length: 1, data }, { physical: 'fixed', width: 16 }, scale, out);
      return out[0] === Number(`${value}e-${scale}`);
    }),
    { seed: 1, numRuns: 20_000 },
  );
});

test.each(['latin', 'split'])('refuses binary that is not UTF-8: %s', async (name) => {
  await expect(cells(await open('no-statistics'), name)).rejects.toThrow('not UTF-8');
});

test('minds the columns that it cannot read only when they are asked for', async () => {
  const reader = await open('awkward');
  expect(reader.unreadable.map(({ name }) => name)).toEqual(['`a`.`b`', 'twin', 'image']);
  expect(reader.vectors.map(({ name }) => name)).toEqual(['a.c', 'list']);
  await expect(cells(reader, 'Twin')).rejects.toThrow('shares its name');
  await expect(cells(reader, 'a')).rejects.toMatchObject({ code: 'unknown-column' });
  expect(await cells(reader, 'A.B')).toEqual([10, 20]);
  expect((await reader.read([0], [])).rows).toBe(2);
});

describe('bounds', () => {
  const boundsOf = (reader, name) => reader.rowGroups.map((group) => group.bounds(name));
  const editStatistics = (edit) =>
    editChunks(fixtureSource('ranges'), (details) =>
      details.with([[DETAILS.statistics, edit(details.struct(DETAILS.statistics))]]),
    );

  test('come from the statistics of each row group', async () => {
    const reader = await open('ranges');
    expect(boundsOf(reader, 'N')).toEqual([
      { type: 'long', min: 1, max: 5, hasNulls: false },
      { type: 'long', min: 7, max: 7, hasNulls: true },
    ]);
    expect(boundsOf(reader, 'u')[0]).toMatchObject({ min: 1, max: 2 ** 32 - 1 });
    expect(boundsOf(reader, 's')).toEqual([
      { type: 'string', min: 'a', max: 'm', hasNulls: false },
      { type: 'string', min: 'n', max: '\u{1f600}', hasNulls: false },
    ]);
    expect(boundsOf(reader, 'x')[0]).toEqual({ type: 'double', min: 0.5, max: 0.5, hasNulls: false });
    expect(boundsOf(reader, 'absent')).toEqual([undefined, undefined]);
  });

  test('hold for every value of every type', async () => {
    const reader = await open('types');
    const { columns } = plainCells(await readAll(fixtureSource('types')));
    const bounded = columns.filter(([name]) => reader.rowGroups[0].bounds(name)?.min !== undefined);
    expect(bounded.length).toBeGreaterThan(15);
    for (const [name, values] of bounded) {
      const { min, max } = reader.rowGroups[0].bounds(name);
      const outside = (value) => value < min || value > max;
      expect(
        values.filter((value) => value !== null && outside(value)),
        name,
      ).toEqual([]);
    }
  });

  test('are dropped where an end is NaN', async () => {
    const nan = { type: 8, bytes: Uint8Array.of(8, ...new Uint8Array(Float64Array.of(Number.NaN).buffer)) };
    const source = await editStatistics((statistics) => statistics.with([[STATISTICS.min, nan]]));
    expect(boundsOf(await openParquet(source), 'x')[1]).toEqual({ type: 'double', hasNulls: false });
  });

  test('of old writers count for signed numbers alone', async () => {
    const { min, max, legacyMin, legacyMax } = STATISTICS;
    const legacy = await editStatistics(({ fields }) =>
      Struct.of([
        [legacyMin, fields.get(min)],
        [legacyMax, fields.get(max)],
      ]),
    );
    const [group] = (await openParquet(legacy)).rowGroups;
    expect(['n', 's', 'u'].map((name) => group.bounds(name).max)).toEqual([5, undefined, undefined]);
  });
});

test('fetches only the wanted chunks, and neighbours in one request', async () => {
  const rows = 20_000;
  const noise = (seed) => ['double', Array.from({ length: rows }, (_, row) => Math.sin(seed + row))];
  const table = tableOf({ a: noise(0.1), b: noise(0.2), c: noise(0.3), d: noise(0.4) });
  const source = bytesSource('wide.parquet', writeParquet([table, table, table]));
  const sizes = [];
  const read = (start, end) => {
    sizes.push(end - start);
    return source.read(start, end);
  };
  const reader = await openParquet({ ...source, read });
  expect(sizes.splice(0)).toHaveLength(1);
  const got = await reader.read([1], ['d', 'b', 'a']);
  expect(got.column('d').values).toEqual(table.column('d').values);
  expect(sizes.map((size) => Math.round((12 * size) / source.size))).toEqual([2, 1]);
});

test('keeps one entry for each distinct short string', async () => {
  const words = Array.from({ length: 5000 }, (_, row) => ['cash', 'card', null][row % 3]);
  const table = await readAll(bytesSource('words', writeParquet([tableOf({ word: ['string', words] })])));
  expect(table.column('word').dictionary.size).toBe(2);
});
