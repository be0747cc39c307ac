import { Table } from '../../../shared/data/table/table.ts';
import { numberColumn, stringColumn } from '../../../shared/data/table/values.ts';

const days = (...dates) => dates.map((date) => date && Date.parse(date) / 86_400_000);
const micros = (...times) => times.map((time) => time && Date.parse(`${time}Z`) * 1000);

// biome-ignore format: a column a line
/** Twelve synthetic rows of awkward values. */
export const COLUMNS = {
  i: ['int', [0, 1, -1, 7, null, 2147483647, -2147483648, 42, -15, 100000, 25, 3]],
  k: ['int', [2, 0, 3, -2, 1, null, 5, -1, 4, 12, 1, -7]],
  l: ['long', [0, 3000000000, -5, null, 1451606400, 86399, -86401, 7, 123456789, 1, -4000000000, 255]],
  f: ['float', [0.1, -2.5, 0, 1e10, Number.NaN, 3.4e38, null, 1.5, 16777216, 1e-5, 99.99, -0.75].map((x) => x && Math.fround(x))],
  d: ['double', [2.675, Number.NaN, -0, 1e300, -1.5, 0.5, Infinity, null, 1e-7, 12345678.9, -Infinity, 100]],
  x: ['double', [1, 2.5, -3.25, 0, null, 0.1, 1234.5678, -0.004, 7, 45, 0.999, 19.99]],
  b: ['boolean', [1, 0, null, 1, 0, 1, 0, null, 1, 1, 0, 0]],
  s: ['string', ['Hello World', '', null, '  padded ', 'Ünïcödé straße', '日本語 テキスト', 'a😀b😀', 'a,b,,c,', '50%_off', 'line\n', 'ΟΔΟΣ ｚ', 'abcabc 12-34']],
  n: ['string', ['1', '07', ' 12 ', '6.5', '-3', '1e3', '', 'NaN', null, '3000000000', 'true', '.5']],
  w: ['string', ['2016-01-31', '2016-02-29 23:59:59', '2016-1-5', '2015-02-29', '2020-06-15T08:30:00.25Z', '2016', null, '01/31/2016', '2016-03-13 02:30:00-05:00', '20160131', '1999-12-31 7:05', '31 Jan 2016 01:05 PM']],
  dt: ['date', days('2016-01-31', '2016-02-29', '1970-01-01', '1969-12-31', '2021-01-03', null, '2000-12-31', '1900-03-01', '2024-12-30', '2019-08-31', '2100-02-28', '2016-01-01')],
  ts: ['timestamp', micros('2016-01-01T00:00:00', '2016-01-31T12:00:00', '1969-12-31T23:59:59.5', null, '2016-03-13T02:30:00', '2016-11-06T01:30:00', '2020-02-29T23:59:59.999', '1970-01-01T00:00:00', '2038-01-19T03:14:08', '1955-07-04T06:07:08.09', '2024-12-31T18:45:10', '2016-02-29T00:30:00')],
};

export const ROWS = new Table(
  12,
  Object.entries(COLUMNS).map(([name, [type, cells]]) => [
    name,
    type === 'string' ? stringColumn(cells) : numberColumn(type, cells),
  ]),
);
