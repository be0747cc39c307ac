// The limits of files themselves are in test/data/source and test/data/formats.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LIMITS } from '../../shared/limits.ts';
import { startApp } from '../support/app.ts';
import { blobfit } from '../support/command.ts';
import { scratchFolder } from '../support/files.ts';
import { CHURN_ROW, churnCsv, churnPipeline } from '../support/synthetic.ts';

const CAPPED = { NODE_OPTIONS: '--max-old-space-size=128' };

test('too many categories are refused under a memory cap', async () => {
  const cwd = scratchFolder();
  const rows = Array.from({ length: LIMITS.categories + 1 }, (_, row) => `k${row},${row % 2}`);
  writeFileSync(join(cwd, 'a.csv'), `id,y\n${rows.join('\n')}`);
  const stages = [{ RFormula: { formula: 'y ~ id' } }, 'LogisticRegression'];
  writeFileSync(join(cwd, 'p.json'), JSON.stringify({ split: 'none', stages }));
  const { code, stderr } = await blobfit(['train', 'p.json', '--data', 'a.csv', '--out', 'model'], {
    cwd,
    env: CAPPED,
  });
  expect([code, stderr]).toEqual([1, expect.stringContaining('"id" has over 1000000 categories')]);
});

test('an app under a memory cap refuses huge pipelines and requests, and serves on', async () => {
  const app = await startApp({ env: CAPPED });
  onTestFinished(app.stop);
  await app.upload('data/churn/a.csv', churnCsv(200));
  await app.upload('pipelines/churn.yaml', churnPipeline());
  await app.finished('churn-train-1');

  const save = (text) => app.request('PUT', 'pipelines/huge', text);
  const csv = { 'content-type': 'text/csv' };
  for (const [send, limit] of [
    [() => save(`label: "${'('.repeat(400_000)}y${')'.repeat(400_000)}"`), '200 levels'],
    [() => save(`label: y\n#${'x'.repeat(LIMITS.pipelineBytes)}`), '1048576'],
    [() => app.predict('churn', Array(LIMITS.requestRows + 1).fill(CHURN_ROW)), '100000'],
    [() => app.request('POST', 'models/churn/predict', 'x'.repeat(LIMITS.requestBytes + 1), csv), '16 MiB'],
  ]) {
    expect((await send()).body.detail).toContain(limit);
  }
  expect((await app.predict('churn', CHURN_ROW)).status).toBe(200);
});
