import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import * as responses from '../../shared/app/api/responses.ts';
import { uploadQuery } from '../../shared/app/api/schemas.ts';
import { writeParquet } from '../../shared/data/formats/parquet/write.ts';
import { parseExpression } from '../../shared/data/sql/parse.ts';
import { referencedColumns } from '../../shared/data/sql/references.ts';
import { Table } from '../../shared/data/table/table.ts';
import { numberColumn, stringColumn } from '../../shared/data/table/values.ts';
import { NAME_PATTERN } from '../../shared/names.ts';
import { parsePipeline } from '../../shared/pipeline/spec/parse-pipeline.ts';
import { freeName, storableName, suggestName } from '../../web/file-names.ts';
import { pipelineText } from '../../web/pipeline-text.ts';
import { startApp } from '../support/app.ts';
import { COMMAND } from '../support/command.ts';
import { churnCsv } from '../support/synthetic.ts';

const PARQUET = writeParquet([
  new Table(3, [
    ['fare', numberColumn('double', [2.5, null, 2.5])],
    ['tipped', stringColumn(['no', 'yes', 'yes'])],
    ['at', numberColumn('timestamp', [0, 0, 9e18])],
  ]),
]);

let app;
beforeAll(async () => {
  app = await startApp();
});
afterAll(() => app.stop());

const call = (method, name, file, rest, body) =>
  app.request(method, `data/${name}/uploads${rest}?${new URLSearchParams({ file })}`, body);

async function upload(name, file, blocks, finish = {}) {
  const { upload } = (await call('POST', name, file, '', blocks[0])).body;
  for (const [block, bytes] of blocks.entries()) await call('PUT', name, file, `/${upload}/${block}`, bytes);
  return call('POST', name, file, `/${upload}`, { blocks: blocks.length, ...finish });
}

async function preview(name, content) {
  await app.upload(`data/${name}/file`, content);
  const { body } = await app.request('GET', `data/${name}/preview`);
  expect(responses.preview.safeParse(body).error).toBeUndefined();
  return body;
}

describe('an upload', () => {
  test('takes blocks in any order, and twice, and is unseen until it is finished', async () => {
    const file = 'été 1+1 100% #?&.csv';
    const { upload } = responses.uploadStarted.parse((await call('POST', 'parts', file, '', 'a,b\n')).body);
    const blocks = ['a,b\n', '1,2\n', '3,4\n'];
    for (const block of [2, 0, 1, 0]) await call('PUT', 'parts', file, `/${upload}/${block}`, blocks[block]);
    expect(await app.list('data/parts/')).toEqual([]);
    const { body } = await call('POST', 'parts', file, `/${upload}`, { blocks: 3 });
    expect(body).toEqual({ path: file, size: 12, deleted: [] });
    expect(String(await app.download(`data/parts/${file}`))).toBe(blocks.join(''));
  });

  test('overwrites and deletes only what it is told to, and only in its own folder', async () => {
    for (const path of ['swap/a.csv', 'swap/b.csv', 'swap/c.csv', 'other/a.csv'])
      await app.upload(`data/${path}`, 'a,b\n1,2\n');
    const refused = await upload('swap', 'a.csv', ['a,b\n3,4\n'], { replace: ['b.csv'] });
    expect(refused).toMatchObject({ status: 409, body: { detail: expect.stringContaining('already has') } });
    expect(String(await app.download('data/swap/a.csv'))).toBe('a,b\n1,2\n');

    const { body } = await upload('swap', 'a.csv', ['a,b\n3,4\n'], {
      replace: ['a.csv', 'b.csv', '../other/a.csv'],
    });
    expect(body.deleted).toEqual(['b.csv']);
    expect(await app.list('data/swap/')).toEqual(['data/swap/a.csv', 'data/swap/c.csv']);
    expect(await app.list('data/other/')).toEqual(['data/other/a.csv']);
    expect(String(await app.download('data/swap/a.csv'))).toBe('a,b\n3,4\n');
  });

  test('that lacks a block replaces nothing', async () => {
    await app.upload('data/gap/old.csv', 'a,b\n1,2\n');
    const { status, body } = await upload('gap', 'new.csv', ['a,b\n'], { blocks: 2, replace: ['old.csv'] });
    expect([status, body.detail]).toEqual([409, expect.stringContaining('Upload it again')]);
    expect(await app.list('data/gap/')).toEqual(['data/gap/old.csv']);
  });

  test.each([
    '../x.csv',
    '..\\x.csv',
    'a/b.csv',
    '..',
    '',
    'x\n.csv',
    'x.',
    '_SUCCESS',
    '.x',
    'x'.repeat(201),
  ])('is refused the name %j at every step', async (file) => {
    const id = randomUUID();
    const answers = [
      await call('POST', 'names', file, '', 'a,b\n'),
      await call('PUT', 'names', file, `/${id}/0`, 'a,b\n'),
      await call('POST', 'names', file, `/${id}`, { blocks: 1 }),
    ];
    expect(answers.map(({ status }) => status)).toEqual([400, 400, 400]);
  });

  test('is refused a folder that is no name, and a block past the limit', async () => {
    expect((await call('POST', '..%2Fmodels', 'x.csv', '', 'a,b\n')).body.code).toBe('bad-name');
    expect((await call('PUT', 'x', 'x.csv', `/${randomUUID()}/50000`, 'a,b\n')).body.detail).toContain(
      '49999',
    );
  });

  test.each([
    ['is empty', ''],
    ['HTML', '<html><p>Sign in'],
    ['cut short', PARQUET.subarray(0, -10)],
  ])('of a file that is no table does not begin: %s', async (cause, content) => {
    expect((await call('POST', 'bad', 'x.csv', '', content)).body.detail).toContain(cause);
  });
});

describe('a preview', () => {
  const TEXT = 'città;price;sold\nForlì;1,5;yes\nRoma;2,25;no\nRoma;;no\n';

  test.each([
    ['utf8', Buffer.from(TEXT)],
    ['utf16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
    ['latin1', Buffer.from(TEXT, 'latin1')],
    ['gzip', gzipSync(TEXT)],
  ])('reads CSV as a run would: %s', async (name, content) => {
    const few = { task: 'classification', distinct: 2, complete: true };
    expect((await preview(name, content)).columns).toEqual([
      { name: 'città', type: 'string', values: ['Roma', 'Forlì'], ...few },
      { name: 'price', type: 'double', values: [1.5, 2.25], ...few },
      { name: 'sold', type: 'string', values: ['no', 'yes'], ...few },
    ]);
  });

  test('reads Parquet, even a time beyond the calendar', async () => {
    expect((await preview('parquet', PARQUET)).columns).toMatchObject([
      { name: 'fare', type: 'double', values: [2.5] },
      { name: 'tipped', type: 'string', values: ['yes', 'no'] },
      { name: 'at', values: ['1970-01-01 00:00:00', expect.any(String)] },
    ]);
  });

  test('stops after 1,000 rows of a long file, packed or not', async () => {
    const text = churnCsv(40_000);
    for (const [name, content] of Object.entries({ long: text, packed: gzipSync(text) })) {
      const { rows, columns } = await preview(name, content);
      expect([rows, columns[0].values.sort(), columns[3].complete]).toEqual([
        1000,
        ['basic', 'plus', 'pro'],
        false,
      ]);
    }
  });

  test('tells the task that each column would get as the label', async () => {
    const rows = Array.from({ length: 60 }, (_, i) => [
      i % 7 ? 1.5 * i : '',
      i % 5,
      i % 30,
      7 * i,
      `w${i}`,
      '',
    ]);
    const { columns } = await preview('tasks', ['price,stars,digit,zip_code,word,blank', ...rows].join('\n'));
    expect(columns.map(({ task }) => task)).toEqual([
      'regression',
      ...Array(4).fill('classification'),
      undefined,
    ]);
  });

  test('gets past an ambiguous column and a ragged row', async () => {
    const { columns } = await preview('unclear', 'day,y\n01/02/2020,a\n03/04/2020,b\n1,2,3\n05/06/2020,a\n');
    expect(columns).toMatchObject([
      { name: 'day', type: null, doubt: expect.stringContaining('dateOrder'), distinct: 3 },
      { name: 'y', values: ['a', 'b'] },
    ]);
  });

  test("follows the pipeline's settings, and passes over its test files", async () => {
    const pipeline = 'source: { columns: [size, y] }\ntest: { path: test/ }\nlabel: y\n';
    await app.upload('data/held/rows.csv', '1,0\n2,1\n');
    await app.upload('data/held/test/rows.csv', '3,0\n');
    await app.upload('pipelines/held.yaml', pipeline);
    expect(responses.dataSet.parse((await app.request('GET', 'data/held')).body)).toEqual({
      name: 'held',
      pipeline,
      files: [
        { path: 'rows.csv', size: 8, test: false },
        { path: 'test/rows.csv', size: 4, test: true },
      ],
    });
    const { body } = await app.request('GET', 'data/held/preview');
    expect(body).toMatchObject({ file: 'rows.csv', columns: [{ name: 'size' }, { name: 'y' }] });
  });
});

describe("the console's own text", () => {
  const pieces = [...'`\'"\\#:-[]{},&*!|>%@ \n\t\u0085\u2028\ufeffaé', '${', 'true', 'null', 'select', '1'];
  const text = fc.oneof(
    fc.string({ unit: fc.constantFrom(...pieces), minLength: 1, maxLength: 6 }),
    fc.string({ unit: 'binary', minLength: 1 }),
  );

  test('names any column and class so that the pipeline means them', () => {
    const property = fc.property(
      text,
      fc.oneof(text, fc.integer(), fc.boolean()),
      fc.array(text, { maxLength: 3 }),
      (label, positive, ignore) => {
        const pipeline = parsePipeline({ path: 'p.yaml', text: pipelineText(label, { positive }, ignore) });
        expect(referencedColumns(parseExpression(pipeline.label))).toEqual([label]);
        expect(pipeline).toMatchObject({ taskOptions: { positive }, ignore });
      },
    );
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test('makes names that the app takes from the name of any file', () => {
    const property = fc.property(
      fc.oneof(text, fc.string({ unit: 'binary', minLength: 150, maxLength: 255 })),
      (file) => {
        const stored = storableName(file);
        const copy = freeName(stored, [stored]);
        expect(suggestName(file)).toMatch(NAME_PATTERN);
        expect(copy).not.toBe(stored);
        for (const name of [stored, copy])
          expect(uploadQuery.safeParse({ file: name }).error).toBeUndefined();
      },
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

test('the console is served under a strict policy, and only its own files are', async () => {
  const { headers, body } = await app.request('GET', 'console');
  expect(headers.get('content-security-policy')).toMatch(
    /^default-src 'none'; script-src 'self'; style-src 'self';/,
  );
  for (const [, path] of body.matchAll(/="\/api\/([^"]+)"/g))
    expect((await app.request('GET', path)).status).toBe(200);
  for (const file of ['..%2Fhost.json', 'functions.js', '__proto__'])
    expect((await app.request('GET', `console/${file}`)).status).toBe(404);
  expect(app.output.stdout).toContain(`Console: ${app.api}/console\n`);
});

test("the console's files are not among what the app loads when it starts", () => {
  const loaded = new Map();
  const load = (file) => {
    if (loaded.has(file)) return;
    loaded.set(file, readFileSync(join(dirname(COMMAND), file), 'utf8'));
    for (const [, imported] of loaded.get(file).matchAll(/\b(?:from|import)\s*"\.\/([^"]+)"/g))
      load(imported);
  };
  load('functions.js');
  const text = [...loaded.values()].join();
  expect([loaded.size > 1, text.includes('consolePage'), text.includes('Drop a CSV')]).toEqual([
    true,
    true,
    false,
  ]);
});
