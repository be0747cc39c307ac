import fc from 'fast-check';
import { expect, test } from 'vitest';
import { workbookOf, zipOf, zstdOf } from '../../../support/archives.ts';
import { DataSet, failureOf } from '../../source/support.ts';
import { fixture, readerOf } from '../fixtures.ts';

const read = readerOf('a');
const CSV = 'n,word\n1,Zoë\n2,b\n';
const ROWS = [
  { n: 1, word: 'Zoë' },
  { n: 2, word: 'b' },
];
const SKIPPABLE = Buffer.from('502a4d1803000000616263', 'hex');
const LITTER = [
  'out/',
  '__MACOSX/out/._a.csv',
  'out/.DS_Store',
  'README.md',
  'out/LICENSE',
  'readme.txt',
  'a.pdf',
];

test.each([
  ['deflated zip', zipOf({ 'a.csv': CSV })],
  ['stored zip', zipOf({ '/a.csv': { content: CSV, method: 0 } })],
  [
    'zip with litter',
    zipOf({ ...Object.fromEntries(LITTER.map((path) => [path, 'x'])), 'licenses.csv': CSV }),
  ],
  ['zipped UTF-16', zipOf({ 'a.txt': Buffer.from(`\ufeff${CSV}`, 'utf16le') })],
  ['zipped JSON', zipOf({ 'a.json': JSON.stringify(ROWS) })],
  ['zstd', zstdOf(CSV)],
  ['zstd with the largest window', zstdOf(CSV, 27)],
  ['zstd among skippable frames', Buffer.concat([SKIPPABLE, zstdOf('n,w'), SKIPPABLE, zstdOf(CSV.slice(3))])],
])('reads %s', async (_, content) => {
  expect(await read(content)).toMatchObject({ rows: ROWS, warnings: [] });
});

test('reads several long zstd files at once', async () => {
  const files = [1, 2, 3].map((n) => [
    `${n}.zst`,
    zstdOf(`n,text\n${`${n},${'x'.repeat(999)}\n`.repeat(400)}`),
  ]);
  const { rows } = await new DataSet(Object.fromEntries(files)).read({ columns: ['n'] });
  expect(rows.map(({ n }) => n)).toEqual([1, 2, 3].flatMap((n) => Array(400).fill(n)));
});

test.each([
  ['several data files', zipOf({ 'train.csv': CSV, 'test.csv': CSV }), /2 files \("train.csv", "test.csv"\)/],
  ['no data file', zipOf({ 'README.md': 'x' }), /no data file/],
  ['an empty data file', zipOf({ 'a.csv': '' }), /is empty/],
  ['encryption', zipOf({ 'a.csv': { content: CSV, flags: 1 } }), /encrypted/],
  ['Deflate64', zipOf({ 'a.csv': { content: CSV, method: 9 } }), /Deflate64/],
  ['a wrong checksum', zipOf({ 'a.csv': { content: CSV, crc: 1 } }), /damaged/],
  ['a size too small', zipOf({ 'a.csv': { content: CSV, size: 11 } }), /damaged/],
  ['a size too large', zipOf({ 'a.csv': { content: CSV, size: 99 } }), /damaged/],
  ['a zipped workbook', zipOf({ 'a.xlsx': workbookOf({ Data: [['a']] }) }), /Unpack it once/],
  ['zstd cut short', zstdOf(CSV).subarray(0, -4), /cut short/],
  ['text after zstd', Buffer.concat([zstdOf(CSV), Buffer.from('3,c and more\n')]), /damaged/],
  ['a window too large', zstdOf(CSV, 28), /window.*128 MiB/],
])('refuses %s', async (_, content, message) => {
  expect(await failureOf(read(content))).toMatchObject({
    file: 'a',
    message: expect.stringMatching(message),
  });
});

test.each(['orders.jsonl.zst', 'orders.json.zip', 'orders-xlsxwriter.xlsx'])(
  'a changed byte of %s is refused or changes nothing',
  async (name) => {
    const whole = fixture(name);
    const { rows } = await read(whole);
    const changes = fc.tuple(fc.integer({ min: 4, max: whole.length - 1 }), fc.integer({ min: 1, max: 255 }));
    for (const [at, bits] of fc.sample(changes, { seed: 13, numRuns: 12, unbiased: true })) {
      const outcome = await read(whole.map((byte, i) => (i === at ? byte ^ bits : byte))).catch(
        (error) => error,
      );
      if (outcome instanceof Error) expect(outcome.name).toBe('UserError');
      else expect(outcome.rows).toEqual(rows);
    }
  },
);
