import { expect, test } from 'vitest';
import { csvHeader, csvRows } from '../../../../shared/data/formats/csv/write.ts';
import { tableOf } from '../../../support/tables.ts';

const text = (bytes) => Buffer.from(bytes).toString();

test('writes every type, and nothing for null', () => {
  const table = tableOf({
    flag: ['boolean', [true, null]],
    count: ['int', [-3, null]],
    ratio: ['float', [Math.fround(0.1), null]],
    day: ['date', [19_723, null]],
    at: ['timestamp', [1_500_000, null]],
    note: ['string', ['é, "b"\nc', null]],
  });
  expect(text(csvRows(table))).toBe('true,-3,0.1,2024-01-01,1970-01-01T00:00:01.5Z,"é, ""b""\nc"\n,,,,,""\n');
});

test.each([
  ['=1+1', "'=1+1"],
  ['@SUM(A1)', "'@SUM(A1)"],
  ['+cmd|x', "'+cmd|x"],
  ['-2+3', "'-2+3"],
  [' =1', `"' =1"`],
  ['\t1', `"'\t1"`],
  ['a;=1', '"a;=1"'],
  ['-12.5', '-12.5'],
  ['-1e-7', '-1e-7'],
  ['-1,5', '"-1,5"'],
  ['-', '-'],
  ['a=b', 'a=b'],
])('writes %j as %j, in a cell and in the header', (cell, written) => {
  expect(text(csvRows(tableOf({ cell: ['string', [cell]] })))).toBe(`${written}\n`);
  expect(text(csvHeader([cell, 'b']))).toBe(`${written},b\n`);
});

test('takes another separator, line end and decimal mark', () => {
  const table = tableOf({ n: ['double', [-1.5]], at: ['timestamp', [500_000]], note: ['string', ['a|b']] });
  const style = { delimiter: '|', lineEnd: '\r\n', decimal: ',' };
  expect(text(csvRows(table, style))).toBe('-1,5|1970-01-01T00:00:00.5Z|"a|b"\r\n');
  expect(text(csvRows(table.keep(['n']), { decimal: ',' }))).toBe('"-1,5"\n');
  expect(text(csvHeader(['a', 'b'], style))).toBe('a|b\r\n');
});
