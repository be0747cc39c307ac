// A hundred shards and more rounds than one history holds, through the durable library on the host.
import { beforeAll, expect, test } from 'vitest';
import { megabytes } from '../faults/inputs.ts';
import { until, useCluster } from '../support/cluster.ts';
import { isRead, isWrite } from '../support/proxy.ts';
import { chainInputs } from './chain.ts';

const FILES = 100;
/** A wave of 32 calls and its merge, or 16 rounds of two calls, at four events a call at most. */
const LONGEST_HISTORY = 150;

const cluster = useCluster();
const inputs = chainInputs({ files: FILES, links: 1200, maxIter: 17 });
const settings = { BLOBFIT_MEMORY_MB: megabytes(185_000), BLOBFIT_SHARD_MB: megabytes(1000) };
let app;
beforeAll(async () => {
  app = await cluster.instance(settings);
});

const events = () => app.log.filter(({ event }) => event === 'ingest');

test('100 uploads at once share one run, whose histories stay short', async () => {
  await cluster.upload('pipelines/many.yaml', inputs.pipeline);
  await until("the pipeline's event", () => events().length === 1);
  // However slowly this machine uploads them, they are all there when the run first looks.
  const looking = app.proxy.hold(({ path, query }) => path === 'data' && query.get('prefix') === 'many/');
  await Promise.all(
    Object.entries(inputs.files).map(([path, text]) => cluster.upload(`data/many/${path}`, text)),
  );
  await until('their events', () => events().length > FILES);
  looking.release();
  const { summary } = await cluster.expectTrained('many-train-1', inputs, { settings });
  expect(await cluster.runs('many')).toHaveLength(1);
  expect(summary.shards).toBe(FILES);
  expect(summary.rounds).toBeGreaterThan(16);

  const replays = app.log.filter(({ historyLength }) => historyLength);
  const starts = replays
    .filter(({ historyLength }) => historyLength === 2)
    .map(({ instanceId }) => instanceId);
  expect(new Set(starts).size, 'sub-orchestrations').toBeGreaterThan(30);
  expect(starts.length, 'one has continued as new').toBeGreaterThan(new Set(starts).size);
  expect(Math.max(...replays.map(({ historyLength }) => historyLength))).toBeLessThan(LONGEST_HISTORY);
});

test('adding one file to a hundred reads one file', async () => {
  app.proxy.requests.length = 0;
  const prepared = app.proxy.hold(isWrite(/^work\/scratch\/many-train-2\/reviewed$/));
  await cluster.upload('data/many/new.csv', 'note,y\nw1 w2,1\n');
  await prepared.reached;
  expect((await app.request('GET', 'runs/many-train-2')).body.rowFlow[0].rowsOut).toBe(3601);
  const read = app.proxy.requests.filter(isRead(/^data\//)).map(({ path }) => path);
  expect(new Set(read)).toEqual(new Set(['data/many/new.csv']));
});
