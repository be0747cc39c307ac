import { beforeAll, expect, test, vi } from 'vitest';
import { ModelCache } from '../../shared/app/serve/model-cache.ts';
import { memoryStorage, putInputs, trainInProcess } from '../support/in-process.ts';
import { churnInputs } from './inputs.ts';

const NAMES = ['a', 'b', 'c', 'd'];
const LIMITS = { models: 32, bytes: 2 ** 30, pollMilliseconds: 2 ** 30, idleMilliseconds: 60_000 };

const storage = memoryStorage();
const models = storage.container('models');
let size;

beforeAll(async () => {
  for (const name of NAMES) {
    await putInputs(storage, name, churnInputs());
    await trainInProcess(storage, name);
  }
  size = (await models.stat('a/1/model.json')).size;
});

/** The blobs that it reads. */
async function readsOf(action) {
  models.bytesRead.clear();
  await action();
  return [...models.bytesRead.keys()];
}

test.each([
  ['models', () => ({ models: 2 })],
  ['bytes', () => ({ bytes: Math.round(2.5 * size) })],
])('the cache holds so many %s, and lets go of what was asked for longest ago', async (_, limit) => {
  const cache = new ModelCache(storage, { ...LIMITS, ...limit() });
  for (const name of ['a', 'b', 'a', 'c']) await cache.get(name);
  expect(await readsOf(() => Promise.all([cache.get('a'), cache.get('c')]))).toEqual([]);
  expect(await readsOf(() => cache.get('b'))).toContain('b/1/model.json');
});

test('requests for more models than it holds, each larger than it may be, are all answered', async () => {
  const cache = new ModelCache(storage, { ...LIMITS, models: 1, bytes: 10 });
  const predictors = await Promise.all([...NAMES, ...NAMES].map((name) => cache.get(name)));
  expect(predictors.map(({ model }) => model.name)).toEqual([...NAMES, ...NAMES]);
});

test('a model that nobody asks for is no longer followed', async ({ onTestFinished }) => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(vi.useRealTimers);
  const cache = new ModelCache(storage, LIMITS);
  await cache.get('a');
  expect(await readsOf(() => cache.refresh('a'))).toEqual(['a/index.json']);
  vi.setSystemTime(Date.now() + LIMITS.idleMilliseconds + 1);
  expect(await readsOf(() => cache.refresh('a'))).toEqual([]);
});
