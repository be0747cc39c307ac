import { expect, test } from 'vitest';
import { readRecords } from '../../../shared/data/formats/records.ts';
import { toRecords } from '../../../shared/data/table/values.ts';

const read = (x, type, reading) => toRecords(readRecords([{ x }], [{ name: 'x', type, reading }]))[0].x;
const fault = (code, row, column) => expect.objectContaining({ code, location: { row, column } });

test.each([
  [1, 'string', {}, '1'],
  [true, 'string', {}, 'true'],
  ['NA', 'string', {}, null],
  ['', 'string', {}, null],
  ['NA', 'string', undefined, 'NA'],
  ['', 'string', undefined, ''],
  [' a ', 'string', { trim: true }, 'a'],
  [null, 'int', {}, null],
  [' 12 ', 'int', {}, 12],
  [true, 'int', {}, 1],
  [-999, 'int', { nullValues: ['-999'] }, null],
  [1.234, 'double', { decimal: ',' }, 1.234],
  ['1.234,5', 'double', { decimal: ',' }, 1234.5],
  [0.05, 'double', { unit: '%' }, 0.05],
  ['5%', 'double', { unit: '%' }, 0.05],
  [`0.${'3'.repeat(400)}`, 'double', {}, 1 / 3],
  [0.1, 'float', undefined, Math.fround(0.1)],
  [0, 'boolean', {}, false],
  ['yes', 'boolean', {}, true],
  ['03/06/2020', 'date', { dateOrder: 'dmy' }, '2020-06-03'],
  ['2020-03-06', 'date', { dateOrder: 'dmy' }, '2020-03-06'],
  ['2020-03-06T01:00:00+01:00', 'timestamp', undefined, '2020-03-06T00:00:00Z'],
])('case %#: a value is read for a column of its type', (value, type, reading, expected) => {
  expect(read(value, type, reading)).toBe(expected);
});

test.each([
  [1.5, 'int', {}, 'holds 1.5. Send a whole number'],
  [2 ** 31, 'int', {}, '32 bits'],
  [2 ** 53, 'long', {}, 'below 2^53'],
  [2 ** 53, 'string', {}, 'Send it in quotes'],
  [2, 'boolean', {}, 'true or false'],
  [1583452800, 'timestamp', {}, 'like 2024-12-31 23:59:00'],
  ['03/06/2020', 'date', {}, 'like 2024-12-31'],
  ['1,234', 'double', {}, 'like 1234.5'],
  ['1.5', 'double', { decimal: ',' }, 'like 1234,5'],
  ['5', 'double', { unit: '%' }, 'like 12.5%'],
  [[1], 'double', {}, 'holds a list'],
  [{}, 'string', {}, 'holds an object'],
])('%j is refused as %s', (value, type, reading, message) => {
  expect(() => read(value, type, reading)).toThrow(message);
});

const age = [{ name: 'Age', type: 'int' }];

test('keys ignore case and padding, and others are ignored', () => {
  const rows = [{ Age: 1, age: 9 }, { ' AGE ': 2, other: [] }, { age: null }];
  expect(toRecords(readRecords(rows, age))).toEqual([{ Age: 1 }, { Age: 2 }, { Age: null }]);
});

test('a fault names its row and column', () => {
  expect(() => readRecords([{ Age: 1 }, { Aeg: 1 }], age)).toThrow(fault('missing-column', 2, 'Age'));
  expect(() => readRecords([{ Age: 1 }, { Age: 'x' }], age)).toThrow(fault('bad-value', 2, 'Age'));
  expect(() => readRecords([{ age: 1, AGE: 2 }], age)).toThrow(fault('duplicate-column', 1, 'Age'));
});

test("an object's inherited properties are no columns", () => {
  const fields = [{ name: '__proto__', type: 'int' }];
  expect(() => readRecords([{}], fields)).toThrow(fault('missing-column', 1, '__proto__'));
  expect(readRecords([JSON.parse('{"__proto__":7}')], fields).column('__proto__').values[0]).toBe(7);
});
