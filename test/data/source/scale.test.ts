import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decodeValue } from '../../../shared/data/table/codec.ts';
import { azureStorage, createContainers } from '../../../shared/engine/storage/azure-storage.ts';
import { listDataFiles } from '../../../shared/engine/storage/data-files.ts';
import { startAzurite } from '../../support/azurite.ts';
import { stepContext } from '../../support/flows.ts';
import { DataSet, failureOf, planFiles, readAll } from './support.ts';

/** Enough for merges of merges, of ranges and of batches of files. */
const MANY = 2100;

const rowsOf = (count, row = (i) => `${i},x`) =>
  `n,note\n${Array.from({ length: count }, (_, i) => `${row(i)}\n`).join('')}`;
const filesOf = (count, content) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, i) => [`${String(i).padStart(5, '0')}.csv`, content(i)]),
  );

test('a small file is planned in one step', async () => {
  expect((await new DataSet({ 'a.csv': rowsOf(10) }).plan()).steps).toHaveLength(1);
});

test('adding one file to a hundred reads one file, and leaves the old shards as they were', async () => {
  const set = new DataSet(filesOf(100, (i) => (i % 2 ? gzipSync(rowsOf(3)) : rowsOf(i ? 3 : 300))));
  const before = await set.plan({ shardBytes: 500 });
  set.data.bytesRead.clear();
  set.put('new.csv', rowsOf(3));
  const after = await set.plan({ shardBytes: 500 });
  expect([...set.data.bytesRead.keys()]).toEqual(['new.csv']);
  for (let i = 0; i < before.shards; i++) expect(await after.shard(i)).toEqual(await before.shard(i));
});

test('the cache keys cover what the plan uses and no more, and a lost piece is made again', async () => {
  const set = new DataSet({ 'a.csv': gzipSync(rowsOf(2000)), 'b.csv': rowsOf(1) });
  const cached = () => [...set.work.blobs.keys()].filter((path) => path.startsWith('cache/'));
  await set.plan({ shardBytes: 5000 });
  const first = cached();
  set.put('b.csv', rowsOf(2));
  const { cacheKeys } = (await set.plan({ shardBytes: 5000 })).plan;
  const unused = cached().filter((path) => !cacheKeys.some((key) => path.startsWith(`cache/${key}`)));
  expect(unused).toHaveLength(1);
  expect(first).toContain(unused[0]);
  await set.work.delete(cached().find((path) => path.endsWith('/1')));
  expect((await set.read({ shardBytes: 5000 })).rows).toHaveLength(2002);
});

test.each([
  ['shards', () => ({ 'a.csv': rowsOf(MANY, (i) => `${10_000 + i},x`) }), 8],
  ['files', () => filesOf(MANY, (i) => `n,note\n${i},x\n`), undefined],
])(
  'thousands of %s need only small inputs, and one page to describe a shard',
  async (_, files, shardBytes) => {
    const set = new DataSet(files());
    const planned = await set.plan({ shardBytes });
    expect([planned.shards, planned.plan.rows.train]).toEqual([MANY, MANY]);
    expect(Math.max(...planned.steps.map(({ input }) => JSON.stringify(input).length))).toBeLessThan(200);
    set.work.bytesRead.clear();
    await planned.shard(MANY - 50);
    expect([...set.work.bytesRead.values()].reduce((a, b) => a + b)).toBeLessThan(32_000);
  },
);

test('wrong guesses are redone, over several steps when time is short', async () => {
  // Each note looks like rows of the table to whoever begins inside it.
  const note = `${'7,x\n'.repeat(40)}end`;
  const set = new DataSet({ 'a.csv': rowsOf(6, (i) => `${i},"${note}"`) });
  const { rows, steps } = await set.read({ shardBytes: 200, stepMilliseconds: 0 });
  expect(rows).toEqual([0, 1, 2, 3, 4, 5].map((n) => ({ n, note })));
  expect(steps.filter(({ name }) => name === 'source.finish').length).toBeGreaterThan(1);
});

test('with no time to spare, a step joins one range, and the plan is the same', async () => {
  const files = filesOf(12, (i) => rowsOf(i % 3 ? 60 : 1, (row) => `${row},"two\nlines"`));
  const [atOnce, inTurns] = await Promise.all(
    [undefined, 0].map((stepMilliseconds) => new DataSet(files).plan({ shardBytes: 100, stepMilliseconds })),
  );
  const turns = ({ steps }) => steps.filter(({ name }) => name === 'source.finish').length;
  const ranges = atOnce.steps.filter(({ name }) => name === 'source.survey').length;
  expect([turns(atOnce), turns(inTurns)]).toEqual([1, ranges]);
  expect([inTurns.plan, inTurns.shards]).toEqual([atOnce.plan, atOnce.shards]);
  for (let i = 0; i < atOnce.shards; i++) expect(await inTurns.shard(i)).toEqual(await atOnce.shard(i));
});

test('ordinary notes of several lines are guessed right', async () => {
  const set = new DataSet({
    'a.csv': rowsOf(300, (i) => `"Seen on day ${i}, again.\nSaid ""no"", twice\n\nEnd",${i}`),
  });
  await set.plan({ shardBytes: 333 });
  const paths = [...set.work.blobs.keys()].filter((path) => path.includes('-job-ranges/'));
  const guesses = await Promise.all(
    paths.map(async (path) => decodeValue((await set.work.download(path)).bytes).value),
  );
  guesses.sort((a, b) => a.start - b.start);
  expect(guesses.length).toBeGreaterThan(40);
  expect(guesses.slice(1).map(({ start }) => start)).toEqual(guesses.slice(0, -1).map(({ end }) => end));
});

test('plans and reads through Blob Storage, and notices an overwritten blob', async ({ onTestFinished }) => {
  const azurite = await startAzurite();
  onTestFinished(azurite.stop);
  const settings = { AzureWebJobsStorage: azurite.connectionString };
  await createContainers(settings);
  const storage = azureStorage(settings);
  const data = storage.container('data');
  await data.write('set/a.csv', [Buffer.from(rowsOf(1000))]);
  await data.write('set/b.csv.gz', [gzipSync(rowsOf(1000))]);
  const listed = await listDataFiles(storage, {
    place: { kind: 'container', container: 'data' },
    path: 'set/',
  });
  const files = listed.map((file) => ({ ...file, role: 'train' }));
  const planned = await planFiles(stepContext({ storage, shardBytes: 2000 }), { files });
  const numbers = [...Array(1000).keys()];
  expect((await readAll(planned)).rows.map(({ n }) => n)).toEqual([...numbers, ...numbers]);
  await data.write('set/a.csv', [Buffer.from(rowsOf(5))]);
  expect((await failureOf(readAll(planned))).code).toBe('source-changed');
});
