// Versions store these keys, so the reference implementation here also pins their format.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KEY_RANGE, keyRows, rowKeys } from '../../../shared/data/overlap/row-keys.ts';
import { Table } from '../../../shared/data/table/table.ts';
import { numberColumn, stringColumn } from '../../../shared/data/table/values.ts';
import { seededRandom } from '../../support/synthetic.ts';

const ODD = 0x9e37_79b1;
const TYPES = { a: 'double', b: 'string', c: 'bigint', d: 'timestamp', e: 'float' };

function mix(value) {
  let hash = Math.imul(value ^ (value >>> 16), 0x85eb_ca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2_ae35);
  return hash ^ (hash >>> 16);
}

function hashOf(name, value) {
  const seed = mix(name.charCodeAt(0) + 1);
  if (value === null || value === '' || Number.isNaN(value)) return 0;
  if (['double', 'float'].includes(TYPES[name]))
    return mix(new Int32Array(Float32Array.of(value + 0).buffer)[0] ^ seed);
  if (TYPES[name] !== 'string') {
    const [low, high] = new Int32Array(Float64Array.of(value + 0).buffer);
    return mix(mix(low) ^ high ^ seed);
  }
  const bytes = Buffer.from(value);
  const words = new Int32Array(4 * Math.ceil(bytes.length / 16));
  new Uint8Array(words.buffer).set(bytes);
  let total = 0;
  for (let lane = 0; lane < 4; lane++) {
    let hash = Math.imul(2 * lane + 1, seed | 1) + bytes.length;
    for (let at = lane; at < words.length - 4; at += 4) {
      hash = Math.imul(hash ^ words[at], ODD);
      hash ^= hash >>> 15;
    }
    total += mix(mix(hash) ^ words[words.length - 4 + lane]);
  }
  return total;
}

const keysOf = (row) =>
  ['abcde', 'bcd', 'acde', 'abde', 'abce'].map(
    (names) => [...names].reduce((key, name) => key + hashOf(name, row[name]), ODD) >>> 0,
  );

function tableOf(rows, names = Object.keys(TYPES)) {
  const column = (name, values) =>
    TYPES[name] === 'string' ? stringColumn(values) : numberColumn(TYPES[name], values);
  return new Table(
    rows.length,
    names.map((name) => [
      name,
      column(
        name,
        rows.map((row) => row[name]),
      ),
    ]),
  );
}

test('keys are those of the reference implementation, in any order of columns', () => {
  const fraction = fc.option(fc.oneof(fc.double(), fc.constantFrom(0, -0, Number.NaN)));
  const whole = fc.option(fc.maxSafeInteger());
  const text = fc.option(fc.string({ unit: 'grapheme', maxLength: 40, size: 'max' }));
  const rows = fc.array(fc.record({ a: fraction, b: text, c: whole, d: whole, e: fraction }));
  const property = fc.property(rows, fc.shuffledSubarray([...'abcde'], { minLength: 5 }), (rows, names) => {
    const keys = rowKeys(tableOf(rows, names));
    expect(rows.map((_, row) => keys.map((own) => own[row]))).toEqual(rows.map(keysOf));
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test('a long table gives just the rows with a low key, and a checksum that no order changes', () => {
  const random = seededRandom(1);
  const rows = Array.from({ length: 9001 }, (_, at) => ({
    a: random(),
    b: `${at} `.repeat(at === 7 ? 200_000 : 9),
    c: at % 7 ? at : null,
    d: 1e15 + at,
    e: 1,
  }));
  const limits = [8, 16, 32, 64, 128].map((parts) => KEY_RANGE / parts);
  const keyed = keyRows(tableOf(rows), limits);
  expect([...keyed.rows]).toEqual(
    [...rows.keys()].filter((row) => keysOf(rows[row]).some((key, at) => key < limits[at])),
  );
  expect(keyRows(tableOf(rows.toReversed()), limits).checksum).toBe(keyed.checksum);
  expect(keyRows(tableOf(rows.slice(1)), limits).checksum).not.toBe(keyed.checksum);
});
