import { describe, expect, test } from 'vitest';
import { sheetXml, workbookOf, zipOf } from '../../../support/archives.ts';
import { failureOf, readCsv } from '../../source/support.ts';
import { fixture, readerOf } from '../fixtures.ts';

const read = readerOf('a.xlsx');
const TABLE = [['name', 'x'], ...['a', 'b', 'c', 'd'].map((name, i) => [name, i + 0.125])];
const ROWS = TABLE.slice(1).map(([name, x]) => ({ name, x }));
const sheet = (rows, others) => workbookOf({ Data: rows }, others);

test.each(['report.xlsx', 'report-1904.xlsx'])('%s gives the values that were written', async (name) => {
  const expected = await readCsv(`region,day,at,time,zip,share,price,double,"note\n(free)"
north,2024-02-27,1999-12-31 23:59:56,09:30:00,02134,0,1234.567,0,very good
north,2024-02-28,1999-12-31 23:59:57,10:30:00,02135,0.125,1235.567,0.25,
south,2024-02-29,1999-12-31 23:59:58,11:30:00,02136,0.25,1236.567,0.5,ab
west,2024-03-01,1999-12-31 23:59:59,12:30:00,02137,0.375,1237.567,,_x000D_ as typed`);
  const { rows, types, plan } = await read(fixture(name), { sheet: 'sales & COSTS' });
  expect([rows, types]).toEqual([expected.rows, expected.types]);
  expect(plan.warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^a.xlsx, sheet "Sales & costs", row 3: the table begins here/),
    expect.stringMatching(/Total.*left out/),
    expect.stringMatching(/row 7: column "double" holds an error/),
  ]);
});

test.each(['dates.xlsx', 'dates-iso.xlsx', 'dates-1904.xlsx'])('reads the dates of %s', async (name) => {
  const expected = await readCsv(`day,at,lasted
1900-02-28,2024-12-31 12:00:00.25,30:00:00
1850-06-01,2024-01-01,00:05:00`);
  expect((await read(fixture(name))).rows).toEqual(expected.rows);
});

describe('the sheet', () => {
  test('is never picked among several, and a hidden one only by name', async () => {
    expect((await failureOf(read(fixture('report.xlsx')))).message).toBe(
      'a.xlsx has data in several sheets: "Notes", "Sales & costs". Name the one to read in source.sheet.',
    );
    expect((await read(fixture('report.xlsx'), { sheet: 'Lookup' })).rows).toEqual([{ code: 'x' }]);
  });

  test('may be named by what YAML takes for a number', async () => {
    expect((await read(workbookOf({ 2023: [['other'], [1]], 2024: TABLE }), { sheet: 2024 })).rows).toEqual(
      ROWS,
    );
  });

  test('must exist in training, but a file to score may have just one of another name', async () => {
    expect((await failureOf(read(sheet(TABLE), { sheet: 'Train' }))).message).toMatch(
      /no sheet "Train".*"Data"/,
    );
    expect((await read(sheet(TABLE), { sheet: 'Train' }, { known: [] })).rows).toEqual(ROWS);
  });
});

test.each(['formulas-openpyxl.xlsx', 'formulas-xlsxwriter.xlsx'])(
  'a formula of %s has no result, which matters where it is used',
  async (name) => {
    expect((await failureOf(read(fixture(name)))).message).toMatch(/row 2: column "twice".*never calculated/);
    expect((await read(fixture(name), {}, { columns: ['a'] })).rows).toEqual([{ a: 1 }, { a: 2 }]);
  },
);

test.each([
  ['titles and empty rows', [['Sales'], [], [' '], ...TABLE.slice(0, 3), [], ...TABLE.slice(3)], {}],
  ['skipLines, which counts empty rows', [[], ['a', 'b'], [], ...TABLE], { skipLines: 3 }],
  ['a table far down', [['Sales'], ...Array(500).fill([]), ...TABLE], {}],
  ['no header', TABLE.slice(1), { columns: ['name', 'x'], header: false }],
  ['a header that comes again', [...TABLE.slice(0, 3), TABLE[0], ...TABLE.slice(3)], {}],
  ['several totals', [...TABLE, [], ['Subtotal', 6.5], ['Tax', 1], ['Total', 7.5]], {}],
  ['a total that was never calculated', [...TABLE, ['Total', { xml: '<c><f>SUM(B2:B5)</f></c>' }]], {}],
  ["CSV's dialect", TABLE, { delimiter: ';', decimal: ',', quote: 'none', encoding: 'gbk' }],
  ['prefixed elements', sheetXml(TABLE).replace(/<(\/?)/g, '<$1x:'), {}],
  ['indented XML', sheetXml(TABLE).replaceAll('><', '>\n  <'), {}],
])('reads the table despite %s', async (_, rows, options) => {
  for (const shardBytes of [20, 1e6])
    expect((await read(sheet(rows), options, { shardBytes })).rows).toEqual(ROWS);
});

test('notes below the table are left out with its total, but a sparse last row is not', async () => {
  const wide = TABLE.map((row, i) => [...row, i || 'y']);
  const noted = await read(sheet([...wide, ['Total', 6.5, 6.5], [], ['Source: synthetic'], ['* rounded']]));
  expect([noted.rows.length, noted.plan.warnings[0].message]).toEqual([
    4,
    expect.stringMatching(/row 6: .*"Total 6.5/),
  ]);
  expect((await read(sheet([...wide, ['e']]))).rows).toHaveLength(5);
});

test('a value far below and to the right of the header is a column without a name', async () => {
  const { rows } = await read(sheet([...TABLE, ...Array(200).fill(['e', 1]), ['f', 2, null, 'note']]));
  expect(rows.at(-1)).toMatchObject({ name: 'f', x: 2, _c3: 'note' });
});

test('dates that lost their format are warned of, until their type is given', async () => {
  const content = sheet([
    ['createdAt', 'salary'],
    [45657, 45657],
  ]);
  expect((await read(content)).plan.warnings).toEqual([
    { code: 'serial-dates', message: expect.stringMatching(/"createdAt"/) },
  ]);
  expect(await read(content, { types: { createdAt: 'date' } })).toMatchObject({
    rows: [{ createdAt: '2024-12-31' }],
    warnings: [],
  });
});

test('a day number that is declared a date counts from 1904 where its workbook does', async () => {
  const workbook = '<workbook><workbookPr date1904="1"/><sheet name="Data" r:id="s0"/></workbook>';
  const content = sheet([['day'], [44195]], { 'xl/workbook.xml': workbook });
  expect((await read(content, { types: { day: 'date' } })).rows).toEqual([{ day: '2024-12-31' }]);
});

test.each([
  ['[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy', '2024-12-31'],
  ['yyyy"年"m"月"d"日"', '2024-12-31'],
  ['yyyy-mm-dd hh:mm:ss.000000', '2024-12-31'],
  ['000\\-0000', '004-5657'],
  ['0 "days"', 45657],
  ['#,##0.00 USD', 45657],
  ['[Red]0000.00', 45657],
])('45657 in the format %s is %s', async (pattern, x) => {
  const format = `<numFmts><numFmt numFmtId="164" formatCode='${pattern}'/></numFmts>`;
  const styles = `\ufeff<styleSheet>${format}<cellXfs><xf numFmtId="164"/></cellXfs></styleSheet>`;
  expect((await read(sheet([['x'], [45657]], { 'xl/styles.xml': styles }))).rows).toEqual([{ x }]);
});

test('text leaves out its phonetic hints, and keeps emoji that are written as entities', async () => {
  const strings =
    '<sst><si><r><t>東京</t></r><r><t>&#128512;&amp;</t></r><rPh><t>トウキョウ</t></rPh></si></sst>';
  const content = sheet([['city'], [{ xml: '<c t="s"><v>0</v></c>' }]], { 'xl/sharedStrings.xml': strings });
  expect((await read(content)).rows).toEqual([{ city: '東京😀&' }]);
});

test('an unreadable cell names its sheet and row, or is skipped', async () => {
  const content = sheet([[], ...TABLE, [], ['two\nlines', 1], ['e', 'much']]);
  const types = { x: 'double' };
  expect((await failureOf(read(content, { types }))).message).toMatch(
    /^a.xlsx, sheet "Data", row 9: Column "x"/,
  );
  expect(await read(content, { types, badRows: 'skip' })).toMatchObject({ skipped: 1, rows: { length: 5 } });
});

const officeFile = (part) =>
  zipOf({
    '[Content_Types].xml': '<Types/>',
    '_rels/.rels': `<Relationships><Relationship Type="a/officeDocument" Target="/${part}"/></Relationships>`,
    [part]: '<a/>',
  });

test.each([
  ['.xls or an encrypted workbook', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /\(\.xls\) or an encrypted/],
  ['.xlsb', officeFile('xl/workbook.bin'), /\.xlsb/],
  ['.docx', officeFile('word/document.xml'), /other than a workbook/],
  ['.ods', zipOf({ mimetype: { content: 'application/vnd.oasis', method: 0 } }), /OpenDocument/],
  ['a workbook cut short', fixture('report.xlsx').subarray(0, -100), /cut short/],
  ['a sheet cut short', sheet(sheetXml(TABLE).replace(/<\/sheetData>.*/, '')), /damaged/],
  ['a string that is not there', sheet([['a'], [{ xml: '<c t="s"><v>3</v></c>' }]]), /damaged/],
  ['an empty workbook', sheet([]), /is empty/],
  ['a header alone', sheet([TABLE[0]]), /no rows/],
])('refuses %s by name', async (_, content, message) => {
  expect(await failureOf(read(content))).toMatchObject({
    name: 'UserError',
    message: expect.stringMatching(message),
  });
});
