// Two hosts on one Azurite stand in for two instances.

import { expect, test } from 'vitest';
import { codec } from '../../shared/data/table/codec.ts';
import { WorkStore } from '../../shared/engine/flow/work-store.ts';
import { churnInputs, megabytes } from '../faults/inputs.ts';
import { stepsOf, until, useCluster } from '../support/cluster.ts';
import { faultFree } from '../support/in-process.ts';
import { isWrite, signal } from '../support/proxy.ts';

const cluster = useCluster();

/** Starts a run of that many shards once the hosts' events can no longer start another. */
async function start(name, inputs, hosts) {
  const events = () => hosts.flatMap(({ log }) => log).filter(({ ignored }) => ignored === 'no pipeline yet');
  for (const [path, text] of Object.entries(inputs.files)) await cluster.upload(`data/${name}/${path}`, text);
  await until('the events', () => events().length >= Object.keys(inputs.files).length);
  await cluster.upload(`pipelines/${name}.yaml`, inputs.pipeline);
}

/** A little more than one file, so that four of them fan out. */
const FANNING_OUT = { BLOBFIT_SHARD_MB: megabytes(5000) };

/** A host runs two steps at a time, so once each is held at two of a wave of four, they have shared it. */
async function twoHostsMidway(name, inputs) {
  const hosts = await Promise.all([cluster.mortal(FANNING_OUT), cluster.mortal(FANNING_OUT)]);
  const holds = hosts.map(({ proxy }) => proxy.hold(isWrite(/^work\/scratch\/.*\/examples\/train\//), 2));
  await start(name, inputs, hosts);
  await Promise.all(holds.map(({ reached }) => reached));
  return { hosts, holds };
}

test("two hosts share a run's steps, and when one is killed the other finishes with the same model", async () => {
  const inputs = churnInputs(4);
  const { hosts, holds } = await twoHostsMidway('shared', inputs);
  await hosts[0].kill();
  holds[1].release();
  await cluster.expectTrained('shared-train-1', inputs);
  expect(stepsOf(hosts[1], 'shared-train-1').filter((step) => step === 'featurize')).toHaveLength(4);
});

test('both hosts are killed, and a new one resumes the run where it was', async () => {
  const inputs = churnInputs(4);
  const { hosts } = await twoHostsMidway('resumed', inputs);
  await Promise.all(hosts.map(({ kill }) => kill()));
  const host = await cluster.mortal(FANNING_OUT);
  await cluster.expectTrained('resumed-train-1', inputs);
  expect(stepsOf(host, 'resumed-train-1')[0]).toBe('featurize');
});

test('training in memory resumes from its checkpoint', async () => {
  const inputs = churnInputs();
  const isCheckpoint = isWrite(/\.checkpoint$/);
  // Its step's time is up almost at once, so it saves after every iteration.
  const first = await cluster.mortal({ BLOBFIT_STEP_SECONDS: '0.001' });
  const saved = signal();
  first.proxy.intercept(isCheckpoint, async (request) => {
    await request.forward();
    await first.kill();
    saved.resolve(request.path);
  });
  await start('checkpoint', inputs, [first]);
  const path = await saved.promise;

  // A mark in the saved search, which only a step that goes on from it can carry into the model.
  const checkpoints = new WorkStore(cluster.storage.container('work'), '', { codec });
  const search = await checkpoints.get(path.replace('work/', ''));
  await checkpoints.put(path.replace('work/', ''), {
    ...search,
    history: [search.history[0], ...search.history],
  });
  await cluster.mortal();
  expect((await cluster.ended('checkpoint-train-1')).status).toBe('succeeded');
  const [model, expected] = [await cluster.model('checkpoint'), await faultFree(inputs)];
  expect(model.learner).toEqual(expected.learner);
  expect(model.summary.iterations).toBe(expected.summary.iterations + 1);
});

test('rounds over shards reach the optimum that training in memory does', async () => {
  const inputs = churnInputs(2);
  const settings = { BLOBFIT_MEMORY_MB: megabytes(15_000) };
  await start('rounds', inputs, [await cluster.mortal(settings)]);
  const { summary } = await cluster.expectTrained('rounds-train-1', inputs, { settings });
  const inMemory = (await faultFree(inputs)).summary;
  expect([inMemory.rounds, summary.rounds > 1, summary.converged]).toEqual([0, true, true]);
  expect(Math.abs(summary.objective - inMemory.objective)).toBeLessThan(1e-8);
});
