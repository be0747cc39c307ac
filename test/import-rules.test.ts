// dependency-cruiser checks the direction of imports. These rules are about what is loaded at run time, which
// leaves out imports of types, so they ask the bundler.
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { ROOT } from './support/files.ts';

async function loadedBy(entry, { lazily }) {
  const options = {
    entryPoints: [entry],
    absWorkingDir: ROOT,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
  };
  const { inputs } = (await build({ ...options, write: false, metafile: true })).metafile;
  const loaded = new Set([entry]);
  for (const file of loaded) {
    for (const { path, kind } of inputs[file]?.imports ?? [])
      if (lazily || kind !== 'dynamic-import') loaded.add(path);
  }
  return [...loaded];
}

const PARQUET_AND_CHARTS = /parquet|flechette|observablehq|linkedom|shared\/report\//;

test("the predict function's import graph holds no Parquet, training or chart code", async () => {
  const entries = ['shared/app/api/predict.ts', 'shared/app/serve/model-cache.ts'];
  const loaded = (await Promise.all(entries.map((entry) => loadedBy(entry, { lazily: true })))).flat();
  expect(loaded).toContain('shared/learners/logistic-regression/score.ts');
  expect(loaded.filter((path) => PARQUET_AND_CHARTS.test(path))).toEqual([]);
  expect(
    loaded.filter((path) =>
      /ml-logistic|shared\/(workflow|evaluate|auto|source|stages\/fit|learn\/(?!score))/.test(path),
    ),
  ).toEqual([]);
});

test('loading the app loads nothing that only training needs', async () => {
  const loaded = await loadedBy('functions/index.ts', { lazily: false });
  expect(loaded).toContain('shared/app/serve/model-cache.ts');
  expect(
    loaded.filter(
      (path) =>
        PARQUET_AND_CHARTS.test(path) ||
        /^yaml|^zod|durable-functions|workflow|identity|kernels|solver|formats\/csv/.test(path),
    ),
  ).toEqual([]);
});
