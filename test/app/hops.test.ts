// A hop is one queue message of Durable Functions.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { csvChunks } from '../../examples/examples.ts';
import { taxiTrips } from '../../examples/taxi.ts';
import { writeParquet } from '../../shared/data/formats/parquet/write.ts';
import { DEFAULT_SIZING } from '../../shared/engine/flow/context.ts';
import { megabytes } from '../faults/inputs.ts';
import { until, useCluster } from '../support/cluster.ts';
import { ROOT } from '../support/files.ts';
import { countHops } from '../support/hops.ts';
import { churnCsv } from '../support/synthetic.ts';

/** Hops depend on the number of shards and not on their size, so the files and the shards are both this much smaller. */
const SCALE = 100;
const SMALL_JOB_HOPS = 12;
/** The benchmark's 2M taxi rows on release 5f10723, at full size and at this scale alike, with no wait for uploads. */
const RELEASED_TAXI_HOPS = 199;
const TAXI = readFileSync(`${ROOT}/examples/taxi.yaml`, 'utf8');

const cluster = useCluster();
let app;

/** Uploads the blobs in turn. The last one starts the run. */
async function hopsOfRun(blobs) {
  app ??= await cluster.instance({
    // As on Azure, a training run first waits for its uploads to settle.
    BLOBFIT_SETTLE_SECONDS: '0.2',
    BLOBFIT_SHARD_MB: megabytes(DEFAULT_SIZING.shardBytes / SCALE),
    BLOBFIT_SHARD_ROWS: String(DEFAULT_SIZING.shardRows / SCALE),
  });
  const from = app.log.length;
  const events = () => app.log.slice(from).filter(({ event }) => event === 'ingest');
  for (const [index, [path, content]] of Object.entries(blobs).entries()) {
    await cluster.upload(path, content);
    await until('its event', () => events().length > index);
  }
  const record = await cluster.ended(events().at(-1).run);
  expect(record.status).toBe('succeeded');
  return { record, hops: countHops(app.log.slice(from)) };
}

test('32 MB of CSV is trained on, and then scored, in at most 12 hops each', async () => {
  const csv = Buffer.concat([...csvChunks(taxiTrips({ rows: 3400 }))]);
  expect(csv.length * SCALE).toBeGreaterThan(32 * 2 ** 20);
  const training = await hopsOfRun({ 'pipelines/small.yaml': TAXI, 'data/small/trips.csv': csv });
  expect(training.record.summary.shards).toBeGreaterThan(1);
  expect(training.hops).toBeLessThanOrEqual(SMALL_JOB_HOPS);
  expect((await hopsOfRun({ 'score/small/trips.csv': csv })).hops).toBeLessThanOrEqual(SMALL_JOB_HOPS);
});

test('so is a one-line pipeline, with its tuning', async () => {
  const { hops } = await hopsOfRun({
    'pipelines/line.yaml': 'label: churned',
    'data/line/a.csv': churnCsv(400),
  });
  expect(hops).toBeLessThanOrEqual(SMALL_JOB_HOPS);
});

test("the 2M taxi rows fan out, in at most half of the release's hops", async () => {
  const file = writeParquet([...taxiTrips({ rows: 2_000_000 / SCALE, batchRows: 100_000 / SCALE })]);
  const { record, hops } = await hopsOfRun({ 'pipelines/taxi.yaml': TAXI, 'data/taxi/trips.parquet': file });
  expect(record.summary.shards).toBe(20);
  expect(hops).toBeGreaterThan(SMALL_JOB_HOPS);
  expect(hops).toBeLessThanOrEqual(RELEASED_TAXI_HOPS / 2);
});
