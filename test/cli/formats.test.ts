import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rowsOfCsv } from '../batch/support.ts';
import { fixture } from '../data/formats/fixtures.ts';
import { blobfit } from '../support/command.ts';
import { scratchFolder } from '../support/files.ts';

test('the built command trains on a sheet with its test file beside it, and scores JSON that is no request', async () => {
  const cwd = scratchFolder();
  const files = {
    'p.yaml':
      'source: { path: train.xlsx }\ntest: { path: test.jsonl.zst }\nlabel: late\nfeatures: [amount, items]',
    'train.xlsx': fixture('orders-xlsxwriter.xlsx'),
    'test.jsonl.zst': fixture('orders.jsonl.zst'),
    'in.jsonl': '{"id":12345678901234567891,"amount":85.50,"items":1,"x":NaN}\n{"amount":2,"items":3}\n',
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  const trained = await blobfit(['train', 'p.yaml', '--data', '.', '--out', 'model', '--json'], { cwd });
  const { train, test } = JSON.parse(trained.stdout).metrics;
  expect([train.rows, test.rows, test.auc]).toEqual([120, 120, train.auc]);

  const { stdout } = await blobfit(['predict', 'model', 'in.jsonl'], { cwd });
  expect(rowsOfCsv(stdout)).toMatchObject([
    { id: '12345678901234567891', amount: '85.50', prediction: 'yes' },
    { id: '', prediction: 'no' },
  ]);
  await blobfit(['predict', 'model', 'in.jsonl', '--out', 'out.jsonl'], { cwd });
  expect(readFileSync(join(cwd, 'out.jsonl'), 'utf8')).toMatch(
    /^{"id":12345678901234567891,.*"x":NaN,"prediction":"yes"/,
  );
});
