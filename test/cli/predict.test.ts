import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { LIMITS } from '../../shared/limits.ts';
import { encodeModel } from '../../shared/model/model.ts';
import { chanceOfYes, csvOf, rowsOfCsv, SHOP_MODEL, shopRows } from '../batch/support.ts';
import { blobfit, COMMAND } from '../support/command.ts';
import { scratchFolder } from '../support/files.ts';

const ROWS = shopRows(40);

/** A folder with the model and these files, in which the command runs. */
function folderWith(files) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries({ 'model.json': encodeModel(SHOP_MODEL), ...files }))
    writeFileSync(join(cwd, name), content);
  return {
    cwd,
    predict: (...args) => blobfit(['predict', '.', ...args], { cwd }),
    read: (name) => readFileSync(join(cwd, name)),
  };
}

test('prints scored CSV, with the metrics apart, from CSV, JSON and JSON Lines under any name', async () => {
  const { predict } = folderWith({
    a: csvOf(ROWS),
    b: Buffer.from(`\ufeff${JSON.stringify({ dataframe_records: ROWS }, null, 2)}`, 'utf16le'),
    c: ROWS.map((row) => JSON.stringify(row)).join('\r\n'),
  });
  const [csv, ...others] = await Promise.all(['a', 'b', 'c'].map((name) => predict(name)));
  expect(rowsOfCsv(csv.stdout).map((row) => Number(row.probability_yes))).toEqual(
    ROWS.map((row) => expect.closeTo(chanceOfYes(row), 14)),
  );
  expect(csv.stderr).toMatch(/^40 rows scored; on the 40 with a label: AUC 0\.\d{3}, .*\n$/);
  expect(others).toEqual([csv, csv]);
});

test('--json has no limit on rows, and its threads keep their order', async () => {
  const rows = shopRows(LIMITS.requestRows + 1).map((row) => ({ ...row, note: 'enough bytes for threads' }));
  const { cwd } = folderWith({ 'in.csv': csvOf(rows) });
  const env = { BLOBFIT_SHARD_MB: '1', BLOBFIT_THREADS: '2' };
  const { predictions, ...rest } = JSON.parse(
    (await blobfit(['predict', '.', 'in.csv', '--json'], { cwd, env })).stdout,
  );
  expect(rest).toEqual({ model: 'shop', version: 3, classes: ['no', 'yes'], warnings: [] });
  expect(predictions).toHaveLength(rows.length);
  expect(rows.findIndex((row, i) => Math.abs(predictions[i].probability[1] - chanceOfYes(row)) > 1e-14)).toBe(
    -1,
  );
});

test("--out writes the format that the name's extension gives", async () => {
  const { predict, read } = folderWith({ 'in.csv': csvOf(ROWS) });
  await Promise.all(['new/a.parquet', 'b.tsv.gz'].map((out) => predict('in.csv', '--out', out)));
  await predict('new/a.parquet', '--out', 'c.json', '--explain');
  expect(rowsOfCsv(gunzipSync(read('b.tsv.gz')), '\t')[7]).toMatchObject({ id: '7', prediction: 'no' });
  const { price, count } = ROWS[7];
  expect(JSON.parse(read('c.json')).predictions[7].explanation.margin).toBeCloseTo(
    0.5 * price * count - 2,
    12,
  );
});

test.skipIf(process.platform === 'win32')('reads a pipe', () => {
  const { cwd } = folderWith({ 'in.csv': csvOf(ROWS) });
  const script = 'cat in.csv | "$0" "$1" predict . /dev/stdin';
  const printed = execFileSync('sh', ['-c', script, process.execPath, COMMAND], { cwd, stdio: 'pipe' });
  expect(rowsOfCsv(printed)).toHaveLength(40);
});

test('a refusal names its cause, prints no row and leaves every file as it was', async () => {
  const { cwd, predict, read } = folderWith({
    'in.csv': csvOf(ROWS),
    'bad.csv': `${csvOf(ROWS)}40,1,many,red,1\n`,
    'ids.json': '[{"id": 12345678901234567890, "price": 1, "count": 1, "colour": "red"}]',
    'noted.json': `// exported on Monday\n${JSON.stringify(ROWS)}`,
    'old.csv': 'old',
  });
  symlinkSync('in.csv', join(cwd, 'link.csv'));
  const before = readdirSync(cwd);
  const refusals = [
    [['bad.csv'], /bad.csv, line 42: Column "count" holds "many"/],
    [['bad.csv', '--out', 'old.csv'], /line 42/],
    [['link.csv', '--out', 'in.csv'], /it is the file to score/],
    [['in.csv', '--out', 'model.json'], /it is the model/],
    [['in.csv', '--out', 'out.xlsx'], /End it in one of .csv/],
    [['in.csv', '--explain'], /Add --json/],
    [['ids.json'], /row 1, column "id" holds a number too large/],
    [['noted.json'], /noted.json is not valid JSON/],
    [['none.csv'], /there is no such file/],
  ];
  const results = await Promise.all(refusals.map(([args]) => predict(...args)));
  expect(results).toEqual(
    refusals.map(([, cause]) => ({ code: 1, stdout: '', stderr: expect.stringMatching(cause) })),
  );
  expect([readdirSync(cwd), String(read('old.csv')), String(read('in.csv'))]).toEqual([
    before,
    'old',
    csvOf(ROWS),
  ]);
});
