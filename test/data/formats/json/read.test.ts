import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { HEAD_BYTES } from '../../../../shared/data/formats/chunks.ts';
import { JsonReader } from '../../../../shared/data/formats/json/reader.ts';
import { RowWriter } from '../../../../shared/data/formats/rows/writer.ts';
import { jsonLinesOf } from '../../../support/archives.ts';
import { columnsOf } from '../../source/nested-files.ts';
import { DataSet, failureOf, readCsv } from '../../source/support.ts';
import { readerOf } from '../fixtures.ts';

const read = readerOf('a.json');
const ROWS = [
  { n: 1, x: 0.5, word: 'Zoë', flag: true },
  { n: -2, x: null, word: 'a "b",\nc', flag: false },
];
const LINES = jsonLinesOf(ROWS);
const PRETTY = JSON.stringify(ROWS, null, 2);

test.each([
  ['lines', LINES],
  ['lines with CRLF, blank ones and no last end', `\r\n${LINES.replaceAll('\n', '\r\n\r\n').trimEnd()}`],
  ['lines with CR', LINES.replaceAll('\n', '\r')],
  ['files with byte-order marks, joined', ROWS.map((row) => `\ufeff${JSON.stringify(row)}`).join('')],
  ['an array', JSON.stringify(ROWS)],
  ['a pretty array', PRETTY],
  ['pretty objects, as jq writes them', ROWS.map((row) => JSON.stringify(row, null, 2)).join('\n')],
  ['UTF-16', Buffer.from(`\ufeff${PRETTY}`, 'utf16le')],
  ['UTF-16BE without a mark', Buffer.from(LINES, 'utf16le').swap16()],
  ['escaped keys and text', LINES.replace('ë', '\\u00eb').replace('"n"', '"\\u006e"')],
  ["Python's NaN", LINES.replace('null', 'NaN')],
  ['empty text for null', LINES.replace('null', '""')],
  ['a key left out', LINES.replace('"x":null,', '')],
  ['numbers in quotes', LINES.replace(/:(-?[\d.]+)/g, ':"$1"')],
  ['keys in another order and case', jsonLinesOf([ROWS[0], { ' FLAG': false, Word: ROWS[1].word, n: -2 }])],
])('reads %s', async (_, content) => {
  const found = await read(content);
  expect([found.rows, found.warnings]).toEqual([ROWS, []]);
  expect(found.types).toEqual({ n: 'int', x: 'double', word: 'string', flag: 'boolean' });
});

test('a number keeps its text and every digit', async () => {
  const found = await read('{"id":12345678901234567891,"v":1.50,"x":-Infinity}\n{"id":7,"v":"new","x":1E3}');
  expect(found.rows.map(({ id, v }) => [id, v])).toEqual([
    ['12345678901234567891', '1.50'],
    ['7', 'new'],
  ]);
  expect([found.types.x, found.rows[1].x]).toEqual(['double', 1000]);
});

test('nested keys have dotted names, and a null object makes no column', async () => {
  const found = await read('{"a":null,"z":1}\n{"a":{"b":1,"c":{"d":"x"}},"z":2}\n{"a":{},"z":3}');
  expect(found.rows.map(Object.entries)[1]).toEqual([
    ['a.b', 1],
    ['a.c.d', 'x'],
    ['z', 2],
  ]);
});

test('a key that first appears in the last shard is a column, in its place', async () => {
  const content = `${'{"a":1,"c":3}\n'.repeat(HEAD_BYTES / 10)}{"a":1,"b":2,"c":3}\n`;
  const { rows, shards } = await read(content, {}, { shardBytes: 200_000 });
  expect([shards > 2, rows[0].b, JSON.stringify(rows.at(-1))]).toEqual([true, null, '{"a":1,"b":2,"c":3}']);
});

test("reads Spark's folder, with a part of one row and one of none", async () => {
  const parts = { 'part-0.json': LINES, 'part-1.json': '{"n":3,"tags":[{"a":1}]}\n', 'part-2.json': '[]' };
  expect((await new DataSet(parts).read()).rows.map(({ n }) => n)).toEqual([1, -2, 3]);
});

describe("CSV's settings and guesses", () => {
  test('do not apply', async () => {
    const rows = ['a', 'b', 'c', 'é', 'Total'].map((name, i) => ({ name, 1: i + 0.125 }));
    const dialect = { delimiter: ';', header: false, skipLines: 1, columns: ['z'], encoding: 'windows-1251' };
    const found = await read(jsonLinesOf(rows), { ...dialect, decimal: ',' });
    expect([found.rows, found.warnings]).toEqual([rows, []]);
  });

  test('a decimal comma is for text alone, also when a model remembers it', async () => {
    const content = '{"x":1.234,"y":"1,234"}\n{"x":"2,5","y":"2"}\n';
    const known = (await readCsv('x;y\n0,5;0,5\n')).plan.fields;
    for (const found of [await read(content, { decimal: ',' }), await read(content, {}, { known })])
      expect(found.rows.flatMap(Object.values)).toEqual([1.234, 1.234, 2.5, 2]);
  });

  test('text that is not UTF-8 is refused until its encoding is given', async () => {
    const content = Buffer.from(`${'{"a":"x"}\n'.repeat(HEAD_BYTES / 8)}{"a":"é"}\n`, 'latin1');
    expect((await failureOf(read(content))).message).toMatch(/not UTF-8.*source.encoding/);
    expect((await read(content, { encoding: 'windows-1252' })).rows.at(-1)).toEqual({ a: 'é' });
  });
});

test('lists of text are left out by name, and refused where they are used', async () => {
  const content = '{"n":1,"tags":null}\n{"n":2,"tags":["a"]}\n';
  const { rows, plan } = await read(content);
  expect(rows).toEqual([{ n: 1 }, { n: 2 }]);
  expect(plan.warnings).toEqual([
    { code: 'column-left-out', message: expect.stringMatching(/"tags".*line 2/) },
  ]);
  expect(await failureOf(read(content, {}, { columns: ['tags'] }))).toMatchObject({
    code: 'unreadable-column',
  });
  expect((await read(content, {}, { columns: ['n'] })).warnings).toEqual([]);
});

describe('lists of numbers', () => {
  const DENSE = '{"v":[1,2.5,0]}\n{"v":null}\n{"v": [ 0, NaN,\t3e0 ]}\n';
  const SPARK =
    '{"v":{"type":1,"values":[1.0,2.5,0.0]}}\n{"v":{"type":0,"size":3,"indices":[2],"values":[3.0]}}\n';

  test("are vectors, and so are Spark's", async () => {
    expect((await columnsOf({ 'a.json': DENSE, 'b.json': SPARK })).v).toEqual([
      [1, 2.5, 0],
      null,
      [0, null, 3],
      [1, 2.5, 0],
      [0, 0, 3],
    ]);
  });

  test('of different lengths are left out, or have the commonest length if they are named', async () => {
    const ragged = `{"n":1,"v":[7]}\n${DENSE}`;
    expect((await read(ragged)).plan.warnings[0].message).toMatch(/"v" holds lists of different lengths/);
    expect((await failureOf(read(ragged, {}, { columns: ['v'] }))).message).toMatch(/^a.json, row 1: /);
    expect(await read(ragged, { badRows: 'skip' }, { columns: ['v'] })).toMatchObject({ skipped: 1 });
  });

  test('are never read as text by a model that expects that', async () => {
    const request = { columns: ['v'], known: [{ name: 'v', type: 'string', reading: {} }] };
    for (const content of [DENSE, '{"v":"a"}\n{"v":["b"]}\n'])
      expect((await failureOf(read(content, {}, request))).message).toMatch(/"v" holds lists/);
  });
});

describe.each([
  ['{"n":2,', /expected a key/],
  ['{"n":"cut', /closing quote, but found a line end/],
  ['{"n":', /expected a comma or }/],
  ["{'n': 2}", /double quotes/],
  ['{"n":02}', /expected a comma/],
  ['{"n":2,"n":3}', /"n" twice/],
  ['{"n":2} and so on"}', /end of the line/],
  ['[2]', /not a JSON object/],
  ['{"n":"two"}', /"two"/],
  [`{"n":2,"deep":${'['.repeat(9999)}}`, /100 levels/],
])('a bad line (%#)', (line, message) => {
  const content = `{"n":1}\n\n${line}\n{"n":3}\n{"n":4}\n`;
  const types = { n: 'int' };

  test('fails with its line, or is skipped', async () => {
    const failure = await failureOf(read(content, { types }));
    expect(failure).toMatchObject({ file: 'a.json', line: 3, message: expect.stringMatching(message) });
    expect(failure.message).toContain('badRows: skip');
    const { rows, rowNumbers, skipped } = await read(content, { types, badRows: 'skip' });
    expect([rows, rowNumbers, skipped]).toEqual([[{ n: 1 }, { n: 3 }, { n: 4 }], [0, 2, 3], 1]);
  });
});

test.each([
  ['a wrapper', JSON.stringify({ count: 2, data: ROWS }), /one JSON object.*orient='records'/],
  ["pandas' columns", '{"n":{"0":1,"1":2},"x":{"0":3,"1":4}}', /one JSON object/],
  ["pandas' split", '{"columns":["n"],"index":[0,1],"data":[[1],[2]]}', /one JSON object/],
  ['lists by column', '{"n":[1,2],"x":[3,4]}', /one JSON object/],
  ['a list of lists', '[["n","x"],[1,2]]', /list of lists/],
  ['a list on each line', '["n", "x"]\n[1, 2]\n', /list of lists or of values/],
  ['an array cut between rows', JSON.stringify(ROWS).slice(0, -1), /never closes/],
  ['an array cut in a row', PRETTY.slice(0, -20), /line 8 \(row 2\).*cut short/],
  ['a fault in a pretty object', `{\n"a": oops,\n"b":\n{"a": 1}\n}`, /line 1: .*"oops," on line 2/],
])('refuses %s, even if bad rows are skipped', async (_, content, message) => {
  expect((await failureOf(read(content, { badRows: 'skip' }))).message).toMatch(message);
});

test('a fault in an array on one line names its row', async () => {
  const failure = await failureOf(read('[{"n":1},{"n":"x"}]', { types: { n: 'int' } }));
  expect(failure.message).toMatch(/^a.json, line 1 \(row 2\): Column "n"/);
});

const cell = fc.oneof(fc.string({ unit: 'grapheme' }), fc.double({ noNaN: true, noDefaultInfinity: true }));
const records = fc.array(fc.record({ a: cell, b: cell }), { minLength: 1, maxLength: 8 });

test('any rows come back as JSON.parse gives them', async () => {
  const asText = { types: { a: 'string', b: 'string' }, nullValues: [] };
  await fc.assert(
    fc.asyncProperty(records, fc.boolean(), async (rows, isArray) => {
      const all = [{ a: 'first', b: 'x' }, ...rows];
      const found = await read(isArray ? JSON.stringify(all, null, 1) : jsonLinesOf(all), asText, {
        shardBytes: 64,
      });
      expect(found.rows).toEqual(all.map(({ a, b }) => ({ a: String(a) || null, b: String(b) || null })));
    }),
    { seed: 13, numRuns: 30 },
  );
});

test('damaged text gives the same rows or the same refusal wherever its chunks end', () => {
  function outcome(bytes, cut) {
    const writer = new RowWriter(1000);
    const reader = new JsonReader('a.json', writer, { keepSource: true });
    try {
      reader.read(bytes.subarray(reader.read(bytes.subarray(0, cut), false)), true);
      reader.finish();
      return writer.take().toString('latin1');
    } catch (error) {
      expect(error.name).toBe('UserError');
      return error.message.replace(/found ".*/, '');
    }
  }
  const sample = `${LINES}\ufeff{"a":{"b":[1e5,"\\u00e9"]},"c":NaN}\r\n`.repeat(2);
  const edits = fc.tuple(
    fc.constantFrom(sample, PRETTY),
    fc.nat(),
    fc.constantFrom('', ...'{}[]",:\\\n\r x'),
  );
  fc.assert(
    fc.property(edits, ([text, place, character]) => {
      const at = place % text.length;
      const bytes = Buffer.from(text.slice(0, at) + character + text.slice(at + 1));
      const outcomes = new Set(Array.from(bytes, (_, cut) => outcome(bytes, cut)));
      expect([...outcomes].slice(1)).toEqual([]);
    }),
    { seed: 13, numRuns: 25 },
  );
});
