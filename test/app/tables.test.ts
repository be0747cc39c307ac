import { beforeAll, expect, test } from 'vitest';
import {
  add,
  commitPath,
  deltaLog,
  folderWith,
  metaData,
  parquetOf,
  protocol,
  remove,
} from '../data/lake/support.ts';
import { until, useCluster } from '../support/cluster.ts';
import { blobfit, blobfitJson } from '../support/command.ts';
import { churnPipeline, churnRows } from '../support/synthetic.ts';

const cluster = useCluster();
let app;
beforeAll(async () => {
  app = await cluster.instance();
});

const TYPES = { plan: 'string', months: 'double', calls: 'double', churned: 'string' };
const START = [protocol(), metaData(TYPES)];

function part(count, seed) {
  const rows = churnRows(count, seed);
  return parquetOf(
    Object.fromEntries(
      Object.entries(TYPES).map(([name, type]) => [name, [type, rows.map((row) => row[name])]]),
    ),
  );
}

/** What the app made of the blob's event. */
async function upload(path, content) {
  const events = () => app.log.filter(({ event }) => event === 'ingest');
  const before = events().length;
  await cluster.upload(path, content);
  const { run, ignored } = await until(`the event of ${path}`, () => events()[before]);
  return run ?? ignored;
}

test('a commit starts one run, which reads only the new files, and a data file starts none', async () => {
  const log = deltaLog(
    [...START, add('part-0.parquet'), add('part-1.parquet')],
    [add('part-2.parquet'), remove('part-1.parquet')],
    [add('part-3.parquet')],
    [remove('part-0.parquet')],
  );
  const commit = (version) => upload(`data/lake/${commitPath(version)}`, log[commitPath(version)]);
  await upload('data/lake/part-0.parquet', part(200, 0));
  await upload('data/lake/part-1.parquet', part(100, 1));
  await commit(0);
  expect(await upload('pipelines/lake.yaml', churnPipeline())).toBe('lake-train-1');
  expect((await cluster.ended('lake-train-1')).summary.rows.read).toBe(300);

  expect(await upload('data/lake/part-2.parquet', part(50, 2))).toBe('no commit');
  expect(await upload('data/lake/_delta_log/_last_checkpoint', '{}')).toBe('no commit');
  const seen = app.proxy.requests.length;
  expect(await commit(1)).toBe('lake-train-2');
  const { summary } = await cluster.ended('lake-train-2');
  expect(summary).toMatchObject({ rows: { read: 250 }, tables: [{ format: 'delta', version: 1 }] });
  const read = app.proxy.requests
    .slice(seen)
    .filter(({ method, path }) => method === 'GET' && path.endsWith('.parquet'));
  expect([...new Set(read.map(({ path }) => path))]).toEqual(['data/lake/part-2.parquet']);

  // As when a table is copied, and its log arrives first.
  expect(await commit(2)).toBe('lake-train-3');
  expect((await cluster.ended('lake-train-3')).error.message).toContain('needs part-3.parquet');
  expect(await upload('data/lake/part-3.parquet', part(10, 3))).toBe('lake-train-4');
  expect((await cluster.ended('lake-train-4')).summary.rows.read).toBe(260);

  await upload('pipelines/lake.yaml', churnPipeline({ more: 'source: { version: 0 }' }));
  expect((await cluster.ended('lake-train-5')).summary).toMatchObject({
    rows: { read: 300 },
    tables: [{ version: 0 }],
  });
  expect(await commit(3)).toBe('after source.version');
  expect(await cluster.runs('lake')).toHaveLength(5);
});

test("Databricks' files wait for their job's commit, and a README starts nothing", async () => {
  const name = 'part-00000-tid-7-aaaa-1-1-c000.parquet';
  await upload('data/job/README.md', 'Churn');
  expect(await upload('pipelines/job.yaml', churnPipeline())).toBe('no data yet');
  expect(await upload('data/job/LICENSE', 'None')).toBe('not data');
  await upload('data/job/_started_7', '');
  expect(await upload(`data/job/${name}`, part(100, 1))).toBe('no commit');
  expect(await upload('data/job/_committed_7', JSON.stringify({ added: [name], removed: [] }))).toBe(
    'job-train-1',
  );
  expect((await cluster.ended('job-train-1')).summary.rows.read).toBe(100);
});

test('push sends a table with its log, and the console sees it as a table', async () => {
  const mapped = Object.entries(TYPES).map(([name, type]) => [
    name === 'plan' ? 'tariff' : name,
    [type, { 'delta.columnMapping.physicalName': name }],
  ]);
  const start = [
    protocol('columnMapping'),
    metaData(Object.fromEntries(mapped), { configuration: { 'delta.columnMapping.mode': 'name' } }),
  ];
  const commits = [
    [...start, add('part-0.parquet'), add('part-1.parquet')],
    [remove('part-0.parquet')],
    [add('part-2.parquet')],
  ];
  const files = {
    'part-0.parquet': part(10, 0),
    'part-1.parquet': part(100, 1),
    'part-2.parquet': part(50, 2),
  };
  const cwd = folderWith({ 'pushed.yaml': churnPipeline({ terms: 'tariff + calls' }) });
  const options = { cwd, env: { AzureWebJobsStorage: cluster.azurite.connectionString } };
  const command = (count) => [
    'push',
    'pushed.yaml',
    folderWith({ ...files, ...deltaLog(...commits.slice(0, count)) }),
  ];
  const etag = async () => (await cluster.blob('data/pushed/part-1.parquet').getProperties()).etag;

  expect((await blobfitJson(command(2), options)).summary).toMatchObject({
    rows: { read: 100 },
    tables: [{ version: 1 }],
  });
  const first = await etag();
  expect((await blobfit(command(3), options)).stdout).toContain('Delta table at version 2\n150 rows read');
  expect(await etag()).toBe(first);
  expect((await blobfit(command(2), options)).stderr).toContain('another table or a later version');

  const { body } = await app.request('GET', 'data/pushed/preview');
  expect(body.columns.map(({ name }) => name)).toEqual(['tariff', 'months', 'calls', 'churned']);
  const refused = await app.request('POST', 'data/pushed/uploads?file=more.csv', 'a,b\n1,2\n');
  expect([refused.status, refused.body.detail]).toEqual([409, expect.stringContaining('is a Delta table')]);
});
