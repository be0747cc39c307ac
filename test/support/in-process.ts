// The app's own runs, steps and registry in this process, so that a test can stand between any two steps.

import { modelIndex } from '../../shared/app/registry/model-index.ts';
import { findVersion, readVersion } from '../../shared/app/registry/versions.ts';
import { APP_OPERATIONS } from '../../shared/app/runs/operations.ts';
import { requestTraining, TRAINING_RUN_FLOW } from '../../shared/app/runs/request-run.ts';
import { ON_REQUEST } from '../../shared/app/runs/run-record.ts';
import { StepRunner } from '../../shared/app/runs/run-step.ts';
import { RunStore } from '../../shared/app/runs/run-store.ts';
import { drive } from '../../shared/engine/flow/drive.ts';
import { BlobConflict } from '../../shared/engine/storage/blob-store.ts';
import { CONTAINERS } from '../../shared/engine/storage/storage.ts';
import { fromFailure } from '../../shared/errors.ts';
import { MemoryStore } from '../data/source/support.ts';

class MemoryContainer extends MemoryStore {
  async *listFolders(prefix) {
    const below = [...this.blobs.keys()].filter((path) => path.startsWith(prefix));
    yield* new Set(below.flatMap((path) => path.slice(prefix.length).split('/').slice(0, -1).slice(0, 1)));
  }
  async write(path, parts, options = {}) {
    if (options.ifMatch && this.blobs.get(path)?.info.etag !== options.ifMatch) throw new BlobConflict(path);
    return super.write(path, parts, options);
  }
}

export function memoryStorage() {
  const containers = new Map(CONTAINERS.map((name) => [name, new MemoryContainer()]));
  return { container: (name) => containers.get(name), open: (place) => containers.get(place.container) };
}

/** Writes a pipeline and its files, which are given by their path below its folder. */
export async function putInputs(storage, name, { pipeline, files }) {
  for (const [path, content] of Object.entries(files)) {
    await storage.container('data').write(`${name}/${path}`, [Buffer.from(content)]);
  }
  await storage.container('pipelines').write(`${name}.yaml`, [Buffer.from(pipeline)]);
}

/** Queues a run, and leaves it to the test to drive. */
export async function queueRun(storage, pipeline, trigger = ON_REQUEST) {
  return (await requestTraining(storage, async () => {}, { pipeline, trigger, urgent: true })).id;
}

/** Gives the run's record. `runStep` takes a step's call and gives its outcome. */
export async function driveRun(storage, run, runStep, operations = APP_OPERATIONS) {
  await drive(operations.flow(TRAINING_RUN_FLOW), null, operations, async (name, input) => {
    const outcome = await runStep({ run, name, input });
    if ('failure' in outcome) throw fromFailure(outcome.failure);
    return outcome.value;
  });
  return new RunStore(storage).get(run);
}

export async function trainInProcess(storage, name, settings = {}) {
  const runner = new StepRunner(storage, settings);
  return driveRun(storage, await queueRun(storage, name), (call) => runner.run(call));
}

/** As a cold instance would read it: the live version, unless one is given. */
export async function storedModel(storage, name, version) {
  return readVersion(storage, name, findVersion(name, await modelIndex(storage, name).read(), version));
}

/** All that training made, without the name, the times and the ETags. */
export function learnt({ inputs, stages, learner, target, summary, profile }) {
  return { inputs, stages, learner, target, summary, profile };
}

/** What those inputs give where nothing goes wrong. */
export async function faultFree(inputs, settings) {
  const storage = memoryStorage();
  await putInputs(storage, 'model', inputs);
  const { error } = await trainInProcess(storage, 'model', settings);
  if (error) throw fromFailure(error);
  return learnt(await storedModel(storage, 'model'));
}
