// Against Azurite, since a local folder does not discard staged blocks as Blob Storage does.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { SCORING_OPERATIONS, scoreFile } from '../../shared/batch/scoring-flow.ts';
import { azureStorage, createContainers } from '../../shared/engine/storage/azure-storage.ts';
import { startAzurite } from '../support/azurite.ts';
import { csvOf, rowsOfCsv, score, shopRows } from './support.ts';

const CSV = csvOf(shopRows(100));
let azurite;
let storage;
let expected;

beforeAll(async () => {
  azurite = await startAzurite();
  const settings = { AzureWebJobsStorage: azurite.connectionString };
  await createContainers(settings);
  storage = azureStorage(settings);
  expected = String((await scoreAs('plain', CSV)).bytes);
});
afterAll(() => azurite?.stop());

const scoreAs = (name, content, options) =>
  score(content, { storage, run: name, path: `${name}.csv`, shardBytes: 1000, ...options });
const output = (name) => storage.container('predictions').download(`${name}.csv`);

/** Does something just before each attempt to commit. */
const beforeCommit = (act) => async (run, name) => {
  if (name === 'score.commit') await act();
  return run();
};

test('nothing is visible before the commit, and a step may run twice or again at the end', async () => {
  const late = [];
  const { bytes } = await scoreAs('twice', CSV, {
    async around(run, name) {
      expect(await output('twice')).toBeUndefined();
      late.push(run);
      if (name === 'score.part') return (await Promise.all([run(), run()]))[0];
      await run();
      return run();
    },
  });
  expect(String(bytes)).toBe(expected);
  const { info } = await output('twice');
  for (const run of late) await run();
  expect((await output('twice')).info).toEqual(info);
});

test('blocks that another write discarded are made again, but not for ever', async () => {
  async function overwrite(name) {
    await storage.container('predictions').stageBlock(`${name}.csv`, 'other', 0, Buffer.from('other'));
    await storage.container('predictions').commitBlocks(`${name}.csv`, 'other', 1);
  }
  let commits = 0;
  const once = beforeCommit(() => commits++ === 0 && overwrite('once'));
  const { bytes, metrics } = await scoreAs('once', CSV, { around: once });
  expect([String(bytes), metrics.rows, commits]).toEqual([expected, 100, 2]);

  const always = beforeCommit(() => overwrite('always'));
  await expect(scoreAs('always', CSV, { around: always })).rejects.toMatchObject({
    code: 'output-contended',
  });
});

test('a run whose file was overwritten does not land on the newer result', async () => {
  const newer = () => scoreAs('newer', csvOf(shopRows(7)), { path: 'race.csv' });
  const older = scoreAs('older', CSV, { path: 'race.csv', around: beforeCommit(newer) });
  await expect(older).rejects.toMatchObject({ code: 'source-changed' });
  expect(rowsOfCsv(Buffer.from((await output('race')).bytes))).toHaveLength(7);
});

test('nor if the newer run comes and goes between its last check and its commit', async () => {
  const predictions = Object.create(storage.container('predictions'));
  predictions.commitBlocks = async (...args) => {
    const blobs = storage.container('predictions');
    await scoreAs('newest', csvOf(shopRows(7)), { path: 'close.csv' });
    // A late duplicate of a step stages the older run's block anew.
    await blobs.stageBlock('close.csv', 'slow', 0, Buffer.from('stale'));
    return blobs.commitBlocks(...args);
  };
  const slow = {
    ...storage,
    container: (name) => (name === 'predictions' ? predictions : storage.container(name)),
  };
  const older = scoreAs('slow', CSV, { path: 'close.csv', storage: slow, shardBytes: 10_000 });
  await expect(older).rejects.toMatchObject({ code: 'source-changed' });
  expect(rowsOfCsv(Buffer.from((await output('close')).bytes))).toHaveLength(7);
});

test('no history grows long at 10,000 parts, nor any message', () => {
  const answers = {
    'source.start': { plan: 'plan', shards: 10_000 },
    'score.bind': { scoring: 'scoring', parts: 10_000, hasLabels: true },
    'evaluate.finish': { evaluations: 'evaluations' },
  };
  const parts = new Set();
  let longest = 0;
  let largest = 0;
  function replay(flow) {
    let calls = 0;
    let next = flow.next([]);
    while (!next.done) {
      const outcomes = next.value.calls.map(({ kind, name, input }) => {
        longest = Math.max(longest, ++calls);
        largest = Math.max(largest, JSON.stringify(input).length);
        if (name === 'score.part') parts.add(input.from);
        const operation = SCORING_OPERATIONS.score.find((operation) => operation.name === name);
        return { value: kind === 'flow' ? replay(operation.run(input)) : (answers[name] ?? 'ref') };
      });
      next = flow.next(outcomes);
    }
    return next.value;
  }
  replay(scoreFile({ job: 'job', request: 'request' }));
  expect(parts.size).toBe(10_000);
  expect(longest).toBeLessThan(40);
  expect(largest).toBeLessThan(200);
});
