// The app's steps on Azurite, driven from here so that the test chooses when each attempt runs.
import { describe, expect, onTestFinished, test } from 'vitest';
import { ingest } from '../../shared/app/runs/ingest.ts';
import { StepRunner } from '../../shared/app/runs/run-step.ts';
import { RunStore } from '../../shared/app/runs/run-store.ts';
import { azureStorage } from '../../shared/engine/storage/azure-storage.ts';
import { useCluster } from '../support/cluster.ts';
import { driveRun, faultFree, learnt, queueRun, trainInProcess } from '../support/in-process.ts';
import { isRead, isWrite, startProxy } from '../support/proxy.ts';
import { churnCsv } from '../support/synthetic.ts';
import { churnInputs, megabytes } from './inputs.ts';

const cluster = useCluster();
/** On an instance that has seen nothing of the run. */
const runCold = (call, settings = {}, storage = cluster.storage) =>
  new StepRunner(storage, settings).run(call);
const admit = (run, storage) => runCold({ run, name: 'run.admit', input: { waits: 0 } }, {}, storage);

async function slowInstance() {
  const proxy = await startProxy(cluster.azurite);
  onTestFinished(proxy.stop);
  return { proxy, storage: azureStorage({ AzureWebJobsStorage: proxy.connectionString }) };
}

describe('every activity runs twice', () => {
  // Two shards that don't fit in memory: ranges, merges, rounds and bands all come into it.
  const { pipeline, files } = churnInputs(1, { rows: 120 });
  // Every further round would repeat the same steps.
  const inputs = { pipeline: pipeline.replace('regParam', 'maxIter: 2, regParam'), files };
  const settings = { BLOBFIT_SHARD_MB: megabytes(1100), BLOBFIT_MEMORY_MB: megabytes(3000) };
  const attempt = (call) => runCold(call, settings);

  async function expectOneModel(name, runStep, afterwards = async () => {}) {
    await cluster.put(name, inputs);
    const record = await driveRun(cluster.storage, await queueRun(cluster.storage, name), runStep);
    await afterwards();
    expect(record).toMatchObject({ status: 'succeeded', version: 1, summary: { shards: 2 } });
    expect(record.summary.rounds).toBeGreaterThan(1);
    expect(await cluster.runs(name)).toEqual([record]);
    expect(await cluster.index(name)).toMatchObject({ live: 1, versions: [{ origin: record.id }] });
    expect(learnt(await cluster.model(name))).toEqual(await faultFree(inputs, settings));
    expect(await cluster.list(`work/scratch/${record.id}/`)).toEqual([]);
  }

  test('one attempt after the other', () =>
    expectOneModel('again', async (call) => {
      await attempt(call);
      return attempt(call);
    }));

  test('both at once', () =>
    expectOneModel('duplicates', async (call) => {
      const outcomes = await Promise.all([attempt(call), attempt(call)]);
      // Either may be the one that counts, so neither may fail unless its duplicate has ended the run.
      if (call.name !== 'run.publish') expect(outcomes[1]).toEqual(outcomes[0]);
      return outcomes.find((outcome) => 'failure' in outcome) ?? outcomes[0];
    }));

  test('the second a few steps late, and a third after the run', async () => {
    const calls = [];
    const runStep = async (call) => {
      const late = calls.at(-3);
      const outcome = await attempt(call);
      calls.push(call);
      if (late) await attempt(late);
      return outcome;
    };
    await expectOneModel('late', runStep, async () => {
      for (const call of calls.toReversed()) await attempt(call);
    });
  });
});

describe('a slow duplicate', () => {
  test('of admission does not claim an upload that the run never read', async () => {
    const { proxy, storage } = await slowInstance();
    await cluster.put('claim', churnInputs());
    const run = await queueRun(cluster.storage, 'claim');
    let listings = 0;
    const listing = proxy.hold(({ path, query }) => path === 'data' && query.has('prefix') && ++listings > 1);
    const duplicate = admit(run, storage);
    await listing.reached;
    await driveRun(cluster.storage, run, runCold);
    await cluster.upload('data/claim/new.csv', churnCsv(50));
    listing.release();
    await duplicate;
    const services = { storage: cluster.storage, launch: async () => {}, settings: {} };
    expect(await ingest({ container: 'data', path: 'claim/new.csv' }, services)).toEqual({
      run: 'claim-train-2',
    });
  });

  test("of publishing does not prune the next run's shards", async () => {
    const { proxy, storage } = await slowInstance();
    await cluster.put('prune', churnInputs());
    const listing = proxy.hold(({ query }) => query.get('prefix') === 'cache/prune/');
    let duplicate;
    await driveRun(cluster.storage, await queueRun(cluster.storage, 'prune'), async (call) => {
      if (call.name !== 'run.publish') return runCold(call);
      duplicate = runCold(call, {}, storage);
      await listing.reached;
      return runCold(call);
    });
    await cluster.put('prune', churnInputs(2));
    const next = await driveRun(cluster.storage, await queueRun(cluster.storage, 'prune'), async (call) => {
      if (call.name === 'fit.begin') {
        listing.release();
        await duplicate;
      }
      return runCold(call);
    });
    expect(next).toMatchObject({ status: 'succeeded', version: 2 });
  });

  test('that finds its file deleted does not fail a run that has long since read it', async () => {
    const { proxy, storage } = await slowInstance();
    await cluster.put('gone', churnInputs());
    const reading = proxy.hold(isRead(/^data\/gone\//));
    let duplicate;
    const record = await driveRun(cluster.storage, await queueRun(cluster.storage, 'gone'), async (call) => {
      if (call.name === 'prepare') {
        duplicate = runCold(call, {}, storage);
        await reading.reached;
      } else if (call.name === 'assemble') {
        await cluster.blob('data/gone/part-000.csv').delete();
        reading.release();
        expect(await duplicate).toMatchObject({ failure: { code: 'source-changed' } });
      }
      return runCold(call);
    });
    expect(record).toMatchObject({ status: 'succeeded', version: 1 });
  });
});

test('a run waits for an earlier one that has only half started, also past a cancelled one', async () => {
  const { proxy, storage } = await slowInstance();
  await cluster.put('turns', churnInputs());
  const taking = proxy.hold(isWrite(/^work\/uploads\//));
  const first = admit(await queueRun(cluster.storage, 'turns'), storage);
  await taking.reached;
  const second = await queueRun(cluster.storage, 'turns');
  expect((await admit(second)).value.verdict).toBe('wait');
  await new RunStore(cluster.storage).cancel(second);
  expect((await admit(await queueRun(cluster.storage, 'turns'))).value.verdict).toBe('wait');
  taking.release();
  expect((await first).value.verdict).toBe('go');
});

test('a run whose number comes round again, since the records were deleted, publishes its own model', async () => {
  await cluster.put('reused', churnInputs());
  await trainInProcess(cluster.storage, 'reused');
  for (const path of await cluster.list('work/')) await cluster.blob(path).delete();
  await cluster.put('reused', churnInputs(2));
  expect(await trainInProcess(cluster.storage, 'reused')).toMatchObject({ id: 'reused-train-1', version: 2 });
  expect(learnt(await cluster.model('reused'))).toEqual(await faultFree(churnInputs(2)));
});

test('a bad setting fails the run, and says so', async () => {
  await cluster.put('setting', churnInputs());
  expect(await trainInProcess(cluster.storage, 'setting', { BLOBFIT_SHARD_MB: 'big' })).toMatchObject({
    status: 'failed',
    error: { code: 'bad-setting', message: expect.stringContaining('BLOBFIT_SHARD_MB') },
  });
});
