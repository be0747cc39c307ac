import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { failureOf } from '../data/source/support.ts';
import { jsonLinesOf, tableOfRecords, workbookOf, zipOf, zstdOf } from '../support/archives.ts';
import { chanceOfYes, csvOf, rowsOfCsv, SHOP_MODEL, score, shopRows } from './support.ts';

const ROWS = shopRows(30);
const LINES = jsonLinesOf(ROWS);
const ofLines = (bytes) => String(bytes).trimEnd().split('\n').map(JSON.parse);
const ofCsv = (bytes) => rowsOfCsv(String(bytes).replace('\ufeff', ''));

test.each([
  ['in.jsonl', LINES, 'in.jsonl', ofLines],
  ['in.jsonl.gz', gzipSync(LINES), 'in.jsonl.gz', (bytes) => ofLines(gunzipSync(bytes))],
  ['in.json', JSON.stringify(ROWS, null, 2), 'in.json', JSON.parse],
  ['in.json.gz', gzipSync(JSON.stringify(ROWS)), 'in.json.gz', (bytes) => JSON.parse(gunzipSync(bytes))],
  ['in.jsonl.zst', zstdOf(LINES), 'in.jsonl.zst.jsonl', ofLines],
  ['in.zip', zipOf({ 'in.csv': csvOf(ROWS) }), 'in.zip.csv', ofCsv],
  ['in.xlsx', workbookOf({ May: [['Orders'], [], ...tableOfRecords(ROWS)] }), 'in.xlsx.csv', ofCsv],
])('%s is scored into a file whose name tells its format', async (path, content, written, parse) => {
  const { output, bytes, metrics } = await score(content, { path, shardBytes: 1000 });
  expect([output, metrics.rows]).toEqual([`predictions/${written}`, ROWS.length]);
  expect(
    parse(bytes).map((row) => [Number(row.id), row.colour, row.prediction, Number(row.probability_yes)]),
  ).toEqual(
    ROWS.map((row) => [
      row.id,
      row.colour,
      chanceOfYes(row) > 0.5 ? 'yes' : 'no',
      expect.closeTo(chanceOfYes(row), 12),
    ]),
  );
});

test('a JSON row keeps its own text, and no key of its own is written over', async () => {
  const own =
    '{"id": 12345678901234567891, "price": 1.50, "count": 2, "colour": "red", "more": {"a": [1]}, "prediction": null';
  const { bytes } = await score(`${own} }\r\n`, { path: 'in.jsonl' });
  expect(String(bytes).replace(/0\.\d+/g, 'P')).toBe(
    `${own},"scored_prediction":"yes","probability_no":P,"probability_yes":P}\r\n`,
  );
});

test('a model with a vector input scores JSON lists', async () => {
  const model = {
    ...SHOP_MODEL,
    inputs: [{ name: 'features', type: 'vector', size: 2 }],
    derive: [],
    stages: [],
  };
  const rows = ROWS.map(({ price, count, colour }) => ({
    features: [price * count, Number(colour === 'red')],
  }));
  const { bytes } = await score(jsonLinesOf(rows), { model });
  expect(ofLines(bytes)).toMatchObject(
    rows.map((row, i) => ({ ...row, probability_yes: expect.closeTo(chanceOfYes(ROWS[i]), 12) })),
  );
});

test("a sheet's text can't run as a formula in the output", async () => {
  const { bytes } = await score(workbookOf({ May: tableOfRecords([{ ...ROWS[0], id: '=1+1' }]) }));
  expect(ofCsv(bytes)[0].id).toBe("'=1+1");
});

test.each([
  [`\n${jsonLinesOf([ROWS[0], { ...ROWS[1], price: undefined }])}`, /^in, line 3: /],
  [`${LINES}{"id":`, /^in, line 31: .*cut short\.$/],
  [
    workbookOf({ May: [[], ...tableOfRecords([ROWS[0], { ...ROWS[1], price: null }])] }),
    /^in, sheet "May", row 4: /,
  ],
])("a row that can't be scored is named by its place in the file (%#)", async (content, message) => {
  expect((await failureOf(score(content, { path: 'in' }))).message).toMatch(message);
});
