import { expect, onTestFinished, test } from 'vitest';
import { publishedVersions } from '../../shared/app/registry/model-index.ts';
import { StepRunner } from '../../shared/app/runs/run-step.ts';
import { BATCH } from '../../shared/engine/flow/batch.ts';
import { openSteps, until, useCluster } from '../support/cluster.ts';
import { driveRun, queueRun } from '../support/in-process.ts';
import { isWrite, signal, startProxy } from '../support/proxy.ts';
import { customerFiles, textPipeline } from '../train/tuning-inputs.ts';
import { churnInputs, withoutDataEvents } from './inputs.ts';

const cluster = useCluster();
const inputs = churnInputs();

/** A live version that must stay whole, from another pipeline than `inputs`. Gives the steps of its run. */
async function trainFirstVersion(name) {
  await cluster.put(name, churnInputs(1, { regParam: 0.02 }));
  const steps = [];
  const runner = new StepRunner(cluster.storage, {});
  await driveRun(cluster.storage, await queueRun(cluster.storage, name), (call) => {
    steps.push(call.name);
    return runner.run(call);
  });
  return steps;
}

/** Every version that the index shows is whole, and a run that claims a version has one. */
async function expectNothingHalfVisible(name) {
  const [latest] = await cluster.runs(name);
  const versions = publishedVersions(await cluster.index(name)).map(({ version }) => version);
  for (const version of versions) {
    expect((await cluster.model(name, version)).version).toBe(version);
    expect(String(await cluster.download(`models/${name}/${version}/report.html`))).toContain('</html>');
  }
  expect((await cluster.model(name)).version).toBe(versions.at(-1));
  if (latest.status === 'succeeded') expect(versions).toContain(latest.version);
}

test('the host is killed after every step, and after every write of publishing', async () => {
  const proxy = await startProxy(cluster.azurite);
  onTestFinished(proxy.stop);
  const steps = await trainFirstVersion('churn');
  for (const path of await cluster.list('work/cache/')) await cluster.blob(path).delete();
  // As if it had been pushed, since a run publishes no copy of a run's version.
  const index = String(await cluster.download('models/churn/index.json'));
  await cluster.upload('models/churn/index.json', index.replace('churn-train-1', 'pushed'));

  const host = await cluster.mortal({}, proxy);
  await until('its events', () => host.log.filter(({ event }) => event === 'ingest').length >= 2);
  // A host may get to its death before the test has seen it start.
  let current = Promise.resolve(host);
  let next = signal();
  const die = async (where) => {
    await (await current).kill();
    next.resolve(where);
  };

  // The step has done its work, and the host dies before that is on record: so each step also runs twice.
  let open = new Map();
  const fatal = new Set();
  proxy.intercept(isWrite(/^blobfit-runs\/active\//), async (request) => {
    const remaining = openSteps(request);
    const [operation, step] = [...open].find(([id]) => !remaining.has(id) && !fatal.has(id)) ?? [];
    if (operation) {
      fatal.add(operation);
      return die(step);
    }
    open = remaining;
    return request.forward();
  });
  // The write has landed, and the host dies before it hears so.
  const isPublishing = (request) =>
    isWrite(/^models\//)(request) ||
    (isWrite(/^work\/runs\//)(request) && JSON.parse(request.body).step === 'publish');
  proxy.intercept(isPublishing, async (request) => {
    const answer = await request.forward();
    return answer.status === 201 ? die(request.path) : answer;
  });

  await cluster.upload('pipelines/churn.yaml', inputs.pipeline);
  const deaths = [];
  while (deaths.at(-1) !== 'run.tidy') {
    deaths.push(await next.promise);
    next = signal();
    await expectNothingHalfVisible('churn');
    current = cluster.mortal({}, proxy);
    await current;
  }

  expect(deaths).toEqual([
    // The batch that admits the run. The next dies as it begins to publish, and its steps are then called singly.
    BATCH,
    'work/runs/churn/churn-train-2.json',
    BATCH,
    ...steps.slice(steps.indexOf('source.start'), -2),
    'models/churn/index.json',
    'models/churn/2/training-rows.json',
    'models/churn/2/report.html',
    'models/churn/2/model.json',
    'models/churn/index.json',
    'work/runs/churn/churn-train-2.json',
    'run.publish',
    // Its repeat found the run ended, which the flow takes for a failure that has nothing left to change.
    'run.fail',
    'run.tidy',
  ]);
  await cluster.expectTrained('churn-train-2', inputs, { version: 2 });
  expect(await cluster.list('models/churn/')).toHaveLength(7);
});

test('a small job whose host is killed just as its version shows publishes no second one', async () => {
  await trainFirstVersion('shown');
  const host = await cluster.mortal();
  const shown = signal();
  host.proxy.intercept(isWrite(/^models\/shown\/index/), async (request) => {
    const answer = await request.forward();
    if (JSON.parse(request.body).live !== 2) return answer;
    await host.kill();
    shown.resolve();
  });
  await cluster.upload('pipelines/shown.yaml', inputs.pipeline);
  await shown.promise;
  await cluster.mortal();
  await cluster.expectTrained('shown-train-2', inputs, { version: 2 });
});

test("a job that tunes a stage, killed as it frees a variant's examples, makes them again", async () => {
  const tune = { grid: { numFeatures: [4, 64], regParam: [0.1] }, folds: 2 };
  const tuned = withoutDataEvents({
    pipeline: JSON.stringify({ ...textPipeline(), tune }),
    files: customerFiles(),
  });
  const host = await cluster.mortal();
  const freed = signal();
  const isFreeing = ({ method, path }) =>
    method === 'DELETE' && path.endsWith('variants/1/rows-all/examples/0');
  host.proxy.intercept(isFreeing, async (request) => {
    await request.forward();
    await host.kill();
    freed.resolve();
  });
  await cluster.put('tuned', tuned);
  await freed.promise;
  await cluster.mortal();
  await cluster.expectTrained('tuned-train-1', tuned);
});
