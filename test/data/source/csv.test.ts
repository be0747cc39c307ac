import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { hasReferenceData, referenceFile } from '../../support/files.ts';
import { DataSet, failureOf, readCsv } from './support.ts';

const CLEAN = 'id,name,score\n1,Zoë,1.5\n2,Bob €,2.5\n3,Cy,3.5\n4,Di,4.5\n';
const ROWS = [
  { id: 1, name: 'Zoë', score: 1.5 },
  { id: 2, name: 'Bob €', score: 2.5 },
  { id: 3, name: 'Cy', score: 3.5 },
  { id: 4, name: 'Di', score: 4.5 },
];
const [HEADER, ...LINES] = CLEAN.trimEnd().split('\n');
const BODY = `${LINES.join('\n')}\n`;

const latin1 = (text) => Buffer.from(text, 'latin1');

describe.each([1 << 24, 7])('in shards of %i bytes', (shardBytes) => {
  test.each([
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16LE', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
    ['UTF-16BE', iconv.encode(CLEAN, 'utf-16be', { addBOM: true })],
    ['UTF-16LE without a mark', iconv.encode(CLEAN, 'utf-16le')],
    ['UTF-16BE without a mark', iconv.encode(CLEAN, 'utf-16be')],
    ['UTF-32', iconv.encode(CLEAN, 'utf-32le', { addBOM: true })],
    ['Windows-1252', iconv.encode(CLEAN, 'windows-1252'), ['encoding']],
    ['gzip', gzipSync(CLEAN)],
    ['gzip in two members', Buffer.concat([gzipSync(`${HEADER}\n`), gzipSync(BODY)])],
    ['gzipped UTF-16', gzipSync(iconv.encode(CLEAN, 'utf-16le', { addBOM: true }))],
    ['semicolons and decimal commas', CLEAN.replaceAll(',', ';').replaceAll('.', ',')],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['pipes', CLEAN.replaceAll(',', '|')],
    ["Hive's separator", CLEAN.replaceAll(',', '\u0001')],
    ['a sep= line', `sep=~\r\n${CLEAN.replaceAll(',', '~')}`],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['CR CR LF', CLEAN.replaceAll('\n', '\r\r\n')],
    ['no last line end', CLEAN.trimEnd()],
    ['Ctrl-Z', `${CLEAN}\x1a`],
    ['blank rows', `\n \n${CLEAN.replace('3,', '\n,,\n \n3,')}\n,,\n`],
    ['trailing separators', CLEAN.replaceAll('\n', ',\n')],
    ['trailing separators on rows only', `${HEADER}\n${BODY.replaceAll('\n', ',\n')}`],
    ['a trailing separator on the header only', `${HEADER},\n${BODY}`],
    ['every field quoted', CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ['single quotes', CLEAN.replace(/[^,\n]+/g, "'$&'")],
    ['spaces after separators', CLEAN.replaceAll(',', ', ').replace('Cy', '"Cy"')],
    ['padded names', ` id , name\u00a0,score \n${BODY}`],
    ['files joined end to end', `${CLEAN.replace('3,', `\ufeff${HEADER}\n3,`)}${HEADER}\n`],
    ['a title', `Scores\n\n${CLEAN}`, ['title-rows']],
    ['a title with a comma', `Scores, March 2024\n${CLEAN}`, ['title-rows']],
    ['a title from a spreadsheet', `Scores,,\n,,\n${CLEAN}`, ['title-rows']],
    ['comments', `# a\n# b\n# c\n# d\n# e\n# f\n${CLEAN}`, ['title-rows']],
    ['group names', `Who,,What\n${CLEAN}`, ['title-rows']],
    ['units', `${HEADER}\n(no),,points\n${BODY}`, ['units-row']],
    ['a total', `${CLEAN}Total,,12\n`, ['footer-row']],
    ['a count of rows', `${CLEAN}\n(4 rows affected)\n`, ['footer-row']],
  ])('reads %s', async (_, content, warnings = []) => {
    const read = await readCsv(content, {}, { shardBytes });
    expect(read.rows).toEqual(ROWS);
    expect(read.rowNumbers).toEqual([0, 1, 2, 3]);
    expect(read.warnings).toEqual(warnings);
  });

  test.each([
    ['doubled quotes', '"say ""hi"""', 'say "hi"'],
    ['backslash escapes', String.raw`"say \"hi\", C:\\dir"`, String.raw`say "hi", C:\dir`],
    ['an escaped quote at the end', String.raw`"5\""`, '5"'],
    ['an escaped quote before a separator', String.raw`"a\", b"`, 'a", b'],
    ['a path that ends in a backslash', '"C:\\dir\\"', 'C:\\dir\\'],
    ['a network path', '"\\\\host\\a,b\\"', '\\\\host\\a,b\\'],
    ['JSON in doubled quotes', String.raw`"{""a"":""x\""y""}"`, String.raw`{"a":"x\"y"}`],
    ['a quote inside unquoted text', '5" pipe', '5" pipe'],
    ['a quote that opens a longer text', '"Big" Al', '"Big" Al', ['stray-quotes']],
    ['line ends of each kind', '"a\r\nb\rc\nd"', 'a\nb\nc\nd'],
    ['a whole table', '"id,note,n\n7,8,9\n7,8,9\n"', 'id,note,n\n7,8,9\n7,8,9\n'],
  ])('reads a value with %s', async (_, written, note, warnings = []) => {
    const read = await readCsv(`id,note,n\n1,x,1\n2,${written},2\n3,"y",3\n`, {}, { shardBytes });
    expect(read.rows.map((row) => row.note)).toEqual(['x', note, 'y']);
    expect(read.warnings).toEqual(warnings);
  });

  test('a ragged row fails with its file and line, counting the lines inside quotes', async () => {
    const failure = await failureOf(
      readCsv('Title\n\na,b\n1,"x\r\ny"\n\n2,y\n3,z,z\n4,w\n', {}, { shardBytes }),
    );
    expect(failure).toMatchObject({ code: 'ragged-row', file: 'a.csv', line: 8 });
    expect(failure.message).toMatch(
      /^a\.csv, line 8: the row has 3 fields where the table has 2 columns.*badRows: skip/,
    );
  });

  test('an unreadable value fails with its file, line and column', async () => {
    const failure = await failureOf(
      readCsv('a,b\n1,"x\ny"\noops,z\n', { types: { a: 'int' } }, { shardBytes }),
    );
    expect(failure).toMatchObject({ code: 'unreadable-value', file: 'a.csv', line: 4, column: 'a' });
  });

  test('skipped rows are counted and shown, and the others keep their numbers', async () => {
    const content = 'a,b\n1,x\n2\noops,y\n4,z\n5,z,z\n6,w\n7,"cut';
    const read = await readCsv(content, { badRows: 'skip', types: { a: 'int' } }, { shardBytes });
    expect(read.rows.map(({ a }) => a)).toEqual([1, 4, 6]);
    expect(read.rowNumbers).toEqual([0, 3, 5]);
    expect(read.skipped).toBe(4);
    expect(read.examples.map(({ code, line }) => [code, line])).toEqual([
      ['ragged-row', 3],
      ['unreadable-value', 4],
      ['ragged-row', 6],
      ['unclosed-quote', 8],
    ]);
  });
});

describe('what comes late in a long file', () => {
  const long = (last) => Buffer.concat([Buffer.from(`a,b\n${`1,${'x'.repeat(97)}\n`.repeat(3000)}`), last]);
  const request = { shardBytes: 100_000 };

  test('a Windows-1252 byte is read, with a warning that gives its line', async () => {
    const { rows, plan } = await readCsv(long(latin1('2,caf\xe9 \x80\n')), {}, request);
    expect(rows.at(-1)).toEqual({ a: 2, b: 'café €' });
    expect(plan.warnings[0].message).toMatch(/line 3002: .*Windows-1252.*source\.encoding/);
  });

  test('backslash escapes are read, in every row', async () => {
    const { rows } = await readCsv(long(Buffer.from('2,"a\\\\b,"\n3,"\\"hi\\""\n')), {}, request);
    expect(rows.slice(-2).map(({ b }) => b)).toEqual(['a\\b,', '"hi"']);
  });

  test('a fraction widens the type', async () => {
    expect((await readCsv(long(Buffer.from('2.5,y\n')), {}, request)).types.a).toBe('double');
  });
});

describe('code pages', () => {
  test.each([
    ['windows-1251', 'Привет мир'],
    ['shift_jis', '日本語の表ポ'],
    ['gbk', '你好世界'],
  ])('asks about %s, and reads it when told', async (encoding, text) => {
    const content = iconv.encode(`a|b\n1|"${text}"\n2|${text}\n`, encoding);
    const failure = await failureOf(readCsv(content));
    expect(failure).toMatchObject({ code: 'encoding', line: 2, column: 'b' });
    const read = await readCsv(content, { encoding });
    expect(read.rows.map(({ b }) => b)).toEqual([text, text]);
    expect(read.warnings).toEqual([]);
  });

  test('an unused column may be in any', async () => {
    const read = await readCsv(iconv.encode('a,b\n1,Привет\n', 'windows-1251'), {}, { columns: ['a'] });
    expect([read.rows, read.warnings]).toEqual([[{ a: 1 }], []]);
  });

  test('a file that is plainly UTF-8 is read so, whatever its neighbours need', async () => {
    expect((await readCsv('a,b\n1,Привет', { encoding: 'windows-1251' })).rows[0].b).toBe('Привет');
  });

  test('an unknown one is named', async () => {
    expect((await failureOf(readCsv('a\n1\n', { encoding: 'klingon' }))).code).toBe('unknown-encoding');
  });

  test('UTF-16 keeps a pair of surrogates that falls across two chunks', async () => {
    const note = '😀'.repeat(70_000);
    const { rows } = await readCsv(
      iconv.encode(`a,b\n1,${note}\n2,x${note}\n`, 'utf-16be', { addBOM: true }),
    );
    expect(rows.map(({ b }) => b)).toEqual([note, `x${note}`]);
  });
});

describe('headers', () => {
  const numbered = ROWS.map(({ id, name, score }) => ({ _c0: id, _c1: name, _c2: score }));
  const columns = ['id', 'name', 'score'];

  test.each([
    ['header: false', BODY, { header: false }, numbered, []],
    ['a first row that is plainly data', BODY, {}, numbered, ['no-header']],
    ['columns', BODY, { columns }, ROWS, []],
    ['columns in place of a header', `x,y,z\n${BODY}`, { columns, header: true }, ROWS, []],
    ['columns and an unannounced header', `x,y,z\n${BODY}`, { columns }, ROWS, ['header-replaced']],
    ['skipLines', `x,y,z\n"\n${CLEAN}`, { skipLines: 2 }, ROWS, []],
    [
      'a sparse first row',
      '1,,\n2,3,4\n',
      { columns },
      [
        { id: 1, name: null, score: null },
        { id: 2, name: 3, score: 4 },
      ],
      [],
    ],
    ['years as names', 'land,2019,2020\nx,1,5\n', {}, [{ land: 'x', 2019: 1, 2020: 5 }], []],
    [
      "pandas' unnamed index",
      ',a\n0,x\n1,y\n',
      {},
      [
        { _c0: 0, a: 'x' },
        { _c0: 1, a: 'y' },
      ],
      [],
    ],
    [
      'twins',
      'a,A,a0,__proto__\n1,2,3,4\n',
      {},
      [JSON.parse('{"a0_":1,"A1":2,"a0":3,"__proto__":4}')],
      ['duplicate-columns'],
    ],
    ['one column', 'note\nx\n\n""\ny z\n', {}, [{ note: 'x' }, { note: null }, { note: 'y z' }], []],
    ['quote: none', 'a\tb\n"x\t"y\n', { quote: 'none' }, [{ a: '"x', b: '"y' }], []],
  ])('%s', async (_, content, options, rows, warnings) => {
    const read = await readCsv(content, options);
    expect([read.rows, read.warnings]).toEqual([rows, warnings]);
  });

  test.each([
    ['note\nx; y\nz\nw\n', 'all'],
    ['note\nx; y\nz; w\n', ['note']],
  ])('a semicolon in the one column of %j is text', async (content, columns) => {
    expect((await readCsv(content, {}, { columns })).rows[0]).toEqual({ note: 'x; y' });
  });

  test('an ambiguous column matters only if it is wanted', async () => {
    const content = 'a,day\n1,01/02/2024\n';
    expect(await failureOf(readCsv(content))).toMatchObject({ code: 'ambiguous-date', file: 'a.csv' });
    expect((await readCsv(content, {}, { columns: ['a', 'absent'] })).rows).toEqual([{ a: 1 }]);
    expect((await readCsv(content, {}, { except: ['DAY'] })).rows).toEqual([{ a: 1 }]);
  });
});

test.each([
  ['no-rows', '', /a\.csv is empty/],
  ['no-rows', '\ufeff\r\n \r\n', /is empty/],
  ['no-rows', 'a,b\n', /names its columns but has no rows/],
  ['no-rows', 'a,b\n1\n2\n', /Every row was skipped.*line 2/, { badRows: 'skip' }],
  ['unclosed-quote', 'a,b\n1,x\n2,"cut\n3,y\n', /line 3/],
  ['ragged-row', 'a,b\n1,5,2,5\n3,5,4,5\n', /line 2/],
  ['ragged-row', 'id,name,note\n1,Al,\n2,Smith, Jo,\n3,Cy,\n', /line 3/],
  ['ragged-row', 'a,b,c\nx,1,2,3\ny,4,5,6\n', /line 2/],
  ['column-count', '1,2,3\n4,5,6\n', /2 names.*3 fields/, { columns: ['a', 'b'] }],
  ['damaged-file', gzipSync(CLEAN).subarray(0, 40), /cut short/],
  ['unsupported-format', gzipSync(gzipSync(CLEAN)), /Unpack it once/],
  ['damaged-file', latin1('PK\x03\x04\x14\0\0\0data.csv'), /zip archive.*cut short/],
  ['unsupported-format', '<!DOCTYPE html><p>Sign in', /HTML/],
  ['unsupported-format', Buffer.from(Array.from({ length: 999 }, (_, i) => (i * 37) % 256)), /binary data/],
])('refuses with %s (case %#)', async (code, content, message, options = {}) => {
  const failure = await failureOf(readCsv(content, options));
  expect(failure).toMatchObject({ name: 'UserError', code, message: expect.stringMatching(message) });
});

test.each(['PAR1,b\n1,2\n', '[a],[b]\n1,2\n', 'PK,b\n1,x\0\0\0\0\0\0\0\0\0\0\0\0\n'])(
  '%j is CSV',
  async (content) => {
    expect((await readCsv(content)).rows).toHaveLength(1);
  },
);

test('a value keeps its own spaces unless trim is set', async () => {
  expect((await readCsv('a, b\n1, x \n2, y\n')).rows[0].b).toBe('x ');
  expect((await readCsv('a,b\n1, x \n2,y\n')).rows[0].b).toBe(' x ');
  expect((await readCsv('a,b\n1, x \n2,y\n', { trim: true })).rows[0].b).toBe('x');
});

// As Spark 4 wrote them.
test.each([
  ['1,"a\\\\b,c"\n4,"5\\""\n7,"a\\\\\\"b"\n', ['a\\b,c', '5"', 'a\\"b']],
  ['2,C:\\dir\\\n5,"x\\"\ny"\n8,\n', ['C:\\dir\\', 'x"\ny', null]],
  ['0,"say \\"hi\\""\n3,"dir,x\\\\"\n6,"\\"q\\" z"\n', ['say "hi"', 'dir,x\\', '"q" z']],
])("reads Spark's escapes in %j", async (lines, values) => {
  expect((await readCsv(`id,t\n${lines}`)).rows.map(({ t }) => t)).toEqual(values);
});

test.skipIf(!hasReferenceData).each([
  ['hvac.csv', 8000, 7],
  ['food-inspections-train.csv', 561, 17],
  ['food-inspections-test.csv', 342, 11],
  ['taxi-2016.csv', 5000, 21],
  ['taxi-2025.parquet', 5000, 20],
])('plans %s without a warning', async (name, rows, columns) => {
  const set = new DataSet({ [name]: readFileSync(referenceFile(name)) });
  const { plan } = await set.plan({ shardBytes: 50_000, options: { types: { Date: 'string' } } });
  expect([plan.rows.train, plan.fields.length, plan.warnings]).toEqual([rows, columns, []]);
});
