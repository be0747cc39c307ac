// One Azurite, and instances of the built app that each reach it through a proxy of their own.
import { afterAll, beforeAll, expect, onTestFinished, vi } from 'vitest';
import { modelIndex, publishedVersions } from '../../shared/app/registry/model-index.ts';
import { isOver } from '../../shared/app/runs/run-record.ts';
import { RunStore } from '../../shared/app/runs/run-store.ts';
import { azureStorage, createContainers } from '../../shared/engine/storage/azure-storage.ts';
import { blobClient, eventually, startInstance } from './app.ts';
import { startAzurite } from './azurite.ts';
import { faultFree, learnt, putInputs, storedModel } from './in-process.ts';
import { startProxy } from './proxy.ts';

export const HUB = 'blobfit-runs';
/** A busy machine makes these tests many times slower, and none of them is about speed. */
const PATIENCE_MILLISECONDS = 600_000;
const POLL_MILLISECONDS = 150;

/** Settings for an instance that polls models and retries requests five times as fast. */
export const HURRIED = { NODE_OPTIONS: `--import=${new URL('hurry.js', import.meta.url)}` };

export const until = (what, check) => eventually(what, check, PATIENCE_MILLISECONDS, POLL_MILLISECONDS);

/** For all the tests of a file. Its own reads and writes go straight to Azurite, which gets `env` too. */
export function useCluster({ env: everywhere, ...options } = {}) {
  vi.setConfig({ testTimeout: 2 * PATIENCE_MILLISECONDS, hookTimeout: PATIENCE_MILLISECONDS });
  const stops = [];
  const cluster = {
    /** One that outlasts the instances that are given it. */
    async proxy() {
      const proxy = await startProxy(cluster.azurite);
      stops.push(proxy.stop);
      return proxy;
    },

    /** An instance that lasts as long as the file's tests. */
    async instance(env = {}, proxy = undefined) {
      const own = proxy ?? (await startProxy(cluster.azurite));
      const instance = await startInstance(own.connectionString, {
        ...options,
        env: { BLOBFIT_SETTLE_SECONDS: '0', ...everywhere, ...env },
      });
      const kill = async () => {
        await instance.stop();
        if (!proxy) own.stop();
      };
      stops.push(kill);
      return { ...instance, proxy: own, kill };
    },

    /** An instance whose work another takes over a second after it dies, as it does with the test. */
    async mortal(env = {}, proxy = undefined) {
      const instance = await cluster.instance({ BLOBFIT_LEASE_SECONDS: '1', ...env }, proxy);
      onTestFinished(instance.kill);
      return instance;
    },

    put: (name, inputs) => putInputs(cluster.storage, name, inputs),
    runs: (name) => new RunStore(cluster.storage).recent(name),
    index: (name) => modelIndex(cluster.storage, name).read(),
    model: (name, version) => storedModel(cluster.storage, name, version),

    /** What Durable Functions says of a run whose orchestration has ended. */
    async orchestration(id) {
      const [active, ended] = ['active', 'ended'].map((folder) => `${HUB}/${folder}/${id}`);
      const hasEnded = async () =>
        (await cluster.blob(ended).exists()) && !(await cluster.blob(active).exists());
      await until(`the orchestration of ${id} to end`, hasEnded);
      return JSON.parse(await cluster.download(ended));
    },

    /** The record of a run once its orchestration has ended too, and so has tidied up. */
    async ended(id) {
      await cluster.orchestration(id);
      const record = await new RunStore(cluster.storage).get(id);
      expect(isOver(record)).toBe(true);
      return record;
    },

    /** The run made the live version, which is what the inputs give without faults, and nothing was left over. */
    async expectTrained(id, inputs, { version = 1, settings = {} } = {}) {
      const record = await cluster.ended(id);
      expect(record).toMatchObject({ status: 'succeeded', version });
      const index = await cluster.index(record.pipeline);
      expect([index.live, index.versions.length]).toEqual([version, version]);
      expect(publishedVersions(index).filter(({ origin }) => origin === id)).toHaveLength(1);
      const model = await cluster.model(record.pipeline);
      expect(learnt(model)).toEqual(await faultFree(inputs, settings));
      expect(record.summary).toEqual(model.summary);
      expect(await cluster.list(`work/scratch/${id}/`)).toEqual([]);
      return model;
    },
  };

  beforeAll(async () => {
    const azurite = await startAzurite({ env: everywhere });
    const settings = { AzureWebJobsStorage: azurite.connectionString };
    await createContainers(settings);
    Object.assign(
      cluster,
      { azurite, storage: azureStorage(settings) },
      blobClient(azurite.connectionString),
    );
  });
  afterAll(async () => {
    await Promise.all(stops.map((stop) => stop()));
    await cluster.azurite?.stop();
  });
  return cluster;
}

/** The steps that an instance has run for a run, in the order in which they ended. */
export const stepsOf = (instance, run) =>
  instance.log.filter((entry) => entry.event === 'step' && entry.run === run).map(({ step }) => step);

/** The activities that a host's write of a run leaves open: the name of each step, by its task. */
export function openSteps({ body }) {
  const activities = JSON.parse(body).tasks.filter(({ call }) => call?.kind === 'activity');
  return new Map(
    activities.map(({ execution, eventId, call }) => [`${execution}:${eventId}`, call.input.name]),
  );
}
