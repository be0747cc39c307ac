// Values that spreadsheets and pandas save as something else.
import { describe, expect, test } from 'vitest';
import { readCsvBody } from '../../../shared/data/formats/csv/body.ts';
import { writeParquet } from '../../../shared/data/formats/parquet/write.ts';
import { readRecords } from '../../../shared/data/formats/records.ts';
import { cellsOf, tableOf } from '../../support/tables.ts';
import { DataSet, failureOf, readCsv } from './support.ts';

const column = (name, ...cells) => `${name},other\n${cells.map((cell) => `${cell},a\n`).join('')}`;
const valuesOf = ({ rows }, name) => rows.map((row) => row[name]);

describe("a spreadsheet's day numbers", () => {
  const serials = column('orderDate', '45657.5', '42375.50640046', '', '25569');

  test('are asked about under the name of a date', async () => {
    expect(await failureOf(readCsv(serials))).toMatchObject({
      code: 'ambiguous-date',
      message: expect.stringMatching(/"orderDate".*"45657\.5".*source\.types.*timestamp/),
    });
  });

  test.each([
    ['timestamp', ['2024-12-31 12:00:00', '2016-01-06 12:09:13', '', '1970-01-01 00:00:00']],
    ['date', ['2024-12-31', '2016-01-06', '', '1970-01-01']],
    ['double', ['45657.5', '42375.50640046', '', '25569']],
  ])('are read as a declared %s, in requests too', async (type, plain) => {
    const options = { types: { orderDate: type } };
    const [read, clean] = [
      await readCsv(serials, options),
      await readCsv(column('orderDate', ...plain), options),
    ];
    expect(read.rows).toEqual(clean.rows);
    const request = (text) =>
      cellsOf(readRecords([{ orderDate: text }], [read.plan.fields[0]]).column('orderDate'));
    expect(request('45657.5')).toEqual(request(plain[0]));
  });

  test.each([
    ['salary', '45657'],
    ['sales_to_date', '45657'],
    ['update', '45657'],
    ['date', '20241231'],
  ])('are not suspected in %s', async (name, cell) => {
    expect(valuesOf(await readCsv(column(name, '42375', cell)), name)).toEqual([42375, Number(cell)]);
  });
});

describe('codes that pandas wrote with ".0"', () => {
  const options = { types: { code: 'string' } };

  test('lose it in training, with a warning', async () => {
    const read = await readCsv(column('code', '1.0', '', '20.0'), options);
    expect([valuesOf(read, 'code'), read.warnings]).toEqual([['1', null, '20'], ['whole-numbers']]);
  });

  test('keep it among other text', async () => {
    const read = await readCsv(column('code', '1.0', '1.1'), options);
    expect([valuesOf(read, 'code'), read.warnings]).toEqual([['1.0', '1.1'], []]);
  });

  test('lose it in JSON, CSV and Parquet that a model scores', async () => {
    const known = [(await readCsv(column('code', '1', '20'), options)).plan.fields[0]];
    const expected = ['1', '20', '1.5'];
    const cells = ['1.0', '20', '1.5'];
    const records = cells.map((code) => ({ code }));
    expect(cellsOf(readRecords(records, known).column('code'))).toEqual(expected);
    const body = readCsvBody(Buffer.from(column('code', ...cells)), known, options);
    expect(cellsOf(body.column('code'))).toEqual(expected);
    const parquet = new DataSet({ a: writeParquet([tableOf({ code: ['double', cells.map(Number)] })]) });
    expect(valuesOf(await parquet.read({ known, columns: ['code'] }), 'code')).toEqual(expected);
  });
});

test.each([
  [['12.5 kg', '3 kg', '0', ''], ['read-as-text']],
  [['-3°C', '21°C'], ['read-as-text']],
  [['1st', '2nd'], []],
  [['12 Main St', '3 Main St'], []],
  [['5A', 'lobby'], []],
])('numbers with a unit, %j, warn %j', async (cells, warnings) => {
  expect((await readCsv(column('x', ...cells))).warnings).toEqual(warnings);
});
