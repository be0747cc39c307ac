// dependency-cruiser checks the direction of imports. These rules are about what is loaded at run time.
import { readdirSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { LEARNERS } from '../shared/learners/registry.ts';
import { decodeModel, encodeModel } from '../shared/model/model.ts';
import { Predictor } from '../shared/model/predictor.ts';
import { TASKS } from '../shared/tasks/registry.ts';
import { CASES, train } from './learners/common.ts';
import { FLOW_ENGINE, importGraph, reachedFrom, trainingEntries } from './support/import-graph.ts';

const PREDICTION = ['shared/app/api/predict.ts', 'shared/app/serve/model-cache.ts'];
const APP = 'functions/index.ts';

const training = await trainingEntries();
const packagesIn = (graph, files) => files.filter((file) => !graph[file] && !file.startsWith('node:')).sort();

test('training code is found by how it is loaded', () => {
  const folders = (parent) =>
    readdirSync(parent, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  // Learners may share a folder, and a report.
  const expected = ['shared/learners', 'shared/tasks'].flatMap((parent) =>
    folders(parent)
      .filter(({ name }) => name !== 'common')
      .flatMap(({ name }) => ['training', 'interop'].map((part) => `${parent}/${name}/${part}.ts`)),
  );
  expect(training.ofRegistries).toEqual(expect.arrayContaining(expected));
  expect(training.all.length).toBeGreaterThan(training.ofRegistries.length + 15);
});

test('nothing that a prediction may load is training code, or needs Parquet or chart libraries', async () => {
  const graph = await importGraph(PREDICTION);
  const loaded = reachedFrom(graph, PREDICTION, (path) => !training.ofRegistries.includes(path));
  expect(loaded.filter((file) => file === FLOW_ENGINE || training.all.includes(file))).toEqual([]);
  expect(packagesIn(graph, loaded)).toEqual(['fastest-levenshtein', 'lru-cache', 'zod', 'zod/v4/core']);
});

test('loading the app loads no training code and few packages', async () => {
  const graph = await importGraph([APP]);
  const loaded = reachedFrom(graph, [APP]);
  expect(loaded).toContain(PREDICTION[1]);
  expect(loaded.filter((file) => training.all.includes(file))).toEqual([]);
  expect(packagesIn(graph, loaded)).toEqual([
    '@azure/functions',
    '@azure/functions-extensions-base',
    '@azure/storage-blob',
    'fastest-levenshtein',
    'lru-cache',
  ]);
});

test.each(CASES)(
  '$title is opened, scored and explained without its lazy parts',
  async ({ pipeline, rows }) => {
    const stored = encodeModel(await train(pipeline(), rows(100)));
    const spies = [...Object.values(LEARNERS), ...Object.values(TASKS)].flatMap((entry) =>
      ['training', 'report', 'interop'].map((part) => vi.spyOn(entry, part)),
    );
    expect(
      new Predictor(decodeModel(stored, 'model.json')).predict(rows(2), { explain: true }).predictions,
    ).toHaveLength(2);
    expect(spies.flatMap((spy) => spy.mock.calls)).toEqual([]);
    vi.restoreAllMocks();
  },
);
