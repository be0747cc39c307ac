import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeValue, encodeValue } from '../../../shared/data/table/codec.ts';
import { Dictionary } from '../../../shared/data/table/dictionary.ts';
import { toRecords } from '../../../shared/data/table/values.ts';
import { tableOf } from '../../support/tables.ts';

const encoded = (value, narrow = false) => Buffer.concat(encodeValue(value, narrow).parts);
const roundTrip = (value, narrow) => decodeValue(encoded(value, narrow)).value;

test('typed arrays come back exactly, narrowed or not', () => {
  const wholeDoubles = fc
    .array(fc.integer({ min: -40_000, max: 40_000 }))
    .map((cells) => Float64Array.from(cells));
  const nearUnits = fc
    .tuple(
      fc.constantFrom(
        (n) => n / 100,
        (n) => n * 0.01,
        (n) => n * 1e6,
      ),
      fc.array(fc.oneof(fc.integer(), fc.integer({ min: -300, max: 300 }))),
      fc.array(fc.constantFrom(-0, 2 ** 31, 2 ** 31 * 1e6, 0.005, Number.NaN), { maxLength: 1 }),
    )
    .map(([scale, cells, odd]) => Float64Array.from([...cells.map(scale), ...odd]));
  const arrays = fc.array(
    fc.oneof(fc.float64Array(), wholeDoubles, nearUnits, fc.int32Array(), fc.uint32Array(), fc.uint8Array()),
  );
  const property = fc.property(arrays, fc.boolean(), (value, narrow) => {
    expect(roundTrip(value, narrow)).toEqual(value);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('text that fills the bytes it lies among is written with them, once, unless bytes are to be saved', () => {
  const texts = Array.from({ length: 100 }, (_, i) => `é${i}`.padEnd(99, '.'));
  const all = Dictionary.ofStrings(texts).utf8();
  const part = (from, to) => Dictionary.ofUtf8(all).pick([...texts.keys()].slice(from, to));
  const size = (value, narrow) => Math.round(encoded(value, narrow).length / 2500) * 2500;
  for (const narrow of [false, true]) {
    const parts = roundTrip([part(0, 50), part(80, 100)], narrow);
    expect(parts.map((dictionary) => dictionary.strings())).toEqual([texts.slice(0, 50), texts.slice(80)]);
    expect(size([part(0, 50), part(80, 100)], narrow)).toBe(narrow ? 7500 : 10_000);
    expect(size(part(80, 100), narrow)).toBe(2500);
  }
});

test.each([
  ['cents', (row) => row / 100, 2],
  ['whole seconds', (row) => (1_450_000_000 + row) * 1e6, 4],
  ['thirds', (row) => row / 3, 8],
])('narrowed, %s take their bytes', (_, cell, bytes) => {
  const values = Float64Array.from({ length: 1000 }, (_, row) => cell(row));
  expect(Math.floor(encoded(values, true).length / values.length)).toBe(bytes);
});

test('tables, maps, non-finite numbers and keys that look like tags come back', () => {
  const table = tableOf({ n: ['int', [1, null]], s: ['string', ['é', null]] });
  const rest = {
    counts: new Map([['__proto__', Number.NaN]]),
    $: 'array',
    low: -Infinity,
    long: Array.from({ length: 300 }, (_, i) => i / 7),
  };
  const back = roundTrip({ table, rest }, true);
  expect(back.rest).toEqual(rest);
  expect(toRecords(back.table)).toEqual([
    { n: 1, s: 'é' },
    { n: null, s: null },
  ]);
});

test('a blob that is cut short or of another format is refused', () => {
  const bytes = encoded(new Float64Array(8));
  expect(() => decodeValue(bytes.subarray(0, -8))).toThrow('cut short');
  bytes.writeUInt32LE(2, 4);
  expect(() => decodeValue(bytes)).toThrow('format 2');
});
