import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { csvChunks } from '../../examples/examples.ts';
import { foodInspections } from '../../examples/food-inspections.ts';
import { taxiTrips } from '../../examples/taxi.ts';
import { writeParquet } from '../../shared/data/formats/parquet/write.ts';
import { createContainers } from '../../shared/engine/storage/azure-storage.ts';
import { blobClient, eventually } from '../support/app.ts';
import { startAzurite } from '../support/azurite.ts';
import { contentsOf } from '../support/bundles.ts';
import { firstMessage, packageApp, projectFile } from './support.ts';

const NOTES_PIPELINE = `
label: Results = 'Fail'
stages:
  - RegexTokenizer: { inputCol: Violations, outputCol: words, pattern: '(\\s|[,.;]+)+' }
  - HashingTF: { inputCol: words, outputCol: features }
  - LogisticRegression: { maxIter: 10, regParam: 0.01 }
`;

test('the package holds the app and what it loads, and no command, host or emulator', () => {
  const app = packageApp();
  const packages = readdirSync(join(app, 'node_modules'));
  expect(readdirSync(app).sort()).toEqual([
    '.funcignore',
    'dist',
    'host.json',
    'node_modules',
    'package.json',
  ]);
  expect(packages).toEqual(['parquet-wasm', 're2js']);
  const manifest = JSON.parse(readFileSync(join(app, 'package.json'), 'utf8'));
  expect(Object.keys(manifest.dependencies)).toEqual(packages);
  expect(manifest).not.toHaveProperty('scripts');

  const files = readdirSync(app, { recursive: true });
  expect(files.filter((file) => file.endsWith('.node'))).toEqual([]);
  const scripts = readdirSync(join(app, 'dist')).filter((file) => file.endsWith('.js'));
  const { sources, imported } = contentsOf(scripts.map((file) => `dist/${file}`));
  expect(sources).toContain('functions/orchestration.ts');
  const foreign = /^(cli|library|examples|test|bench)\/|node_modules\/(azurite|commander|esbuild|vitest)\//;
  expect(sources.filter((path) => foreign.test(path))).toEqual([]);
  expect(imported).toContain('node:crypto');
  expect(imported.filter((name) => !isBuiltin(name) && !packages.includes(name.split('/')[0]))).toEqual([]);
});

test('the main job runs from the package alone, and the lifecycle rules fit what it writes', async () => {
  const app = packageApp();
  for (let folder = app; folder !== dirname(folder); folder = dirname(folder)) {
    expect(existsSync(join(dirname(folder), 'node_modules'))).toBe(false);
  }
  const { connectionString, stop } = await startAzurite();
  onTestFinished(stop);
  await createContainers({ AzureWebJobsStorage: connectionString });
  const { upload, list } = blobClient(connectionString);
  await upload('data/notes/inspections.csv', Buffer.concat([...csvChunks(foodInspections({ rows: 600 }))]));
  await upload('data/taxi/trips.parquet', writeParquet(taxiTrips({ rows: 4000 })));
  await upload('pipelines/notes.yaml', NOTES_PIPELINE);
  await upload('pipelines/taxi.yaml', projectFile('examples/taxi.yaml'));
  const url = await firstMessage('host-app.ts', [app, connectionString], { BLOBFIT_SETTLE_SECONDS: '0' });
  const api = (path, options) => fetch(`${url}/api/${path}`, options);

  const workFolders = new Set();
  for (const name of ['notes', 'taxi']) {
    const run = await eventually(`${name} to train`, async () => {
      for (const path of await list('work/')) workFolders.add(`${path.split('/', 2).join('/')}/`);
      const record = await (await api(`runs/${name}-train-1`)).json();
      return record.finishedAt && record;
    });
    expect(run.error).toBeUndefined();
    expect(run).toMatchObject({ status: 'succeeded', version: 1 });
    expect(await (await api(`models/${name}/versions/1/report`)).text()).toContain('<svg');

    const { example } = await (await api(`models/${name}`)).json();
    const answer = await api(`models/${name}/predict`, { method: 'POST', body: JSON.stringify(example) });
    const [{ probability }] = (await answer.json()).predictions;
    expect(probability[0] + probability[1]).toBeCloseTo(1, 12);
  }

  const { rules } = JSON.parse(projectFile('infra/lifecycle.json'));
  const expiring = rules.flatMap(({ definition }) => definition.filters.prefixMatch);
  expect(expiring).toEqual(['work/scratch/', 'work/cache/']);
  expect([...workFolders]).toEqual(expect.arrayContaining([...expiring, 'work/runs/']));
});
