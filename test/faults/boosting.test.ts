import { expect, test } from 'vitest';
import { taskRows } from '../learners/task-data.ts';
import { useCluster } from '../support/cluster.ts';
import { isWrite, signal } from '../support/proxy.ts';
import { toCsv } from '../support/synthetic.ts';
import { megabytes, withoutDataEvents } from './inputs.ts';

const cluster = useCluster();

test('boosting in rounds gives the same trees when its host is killed in a pass, and again between two', async () => {
  const learner = { BoostedTreesClassifier: { numIterations: 12, learningRate: 0.5, numLeaves: 6 } };
  const inputs = withoutDataEvents({
    pipeline: JSON.stringify({ stages: [{ RFormula: { formula: 'y ~ a + b + kind' } }, learner] }),
    files: Object.fromEntries(
      [1, 2].map((seed) => [`part-${seed}.csv`, toCsv(taskRows('classification', 500, { seed }))]),
    ),
  });
  // With so small a job, only small shards keep it from being one batch.
  const settings = { BLOBFIT_MEMORY_MB: megabytes(60_000), BLOBFIT_SHARD_MB: megabytes(9000) };

  // Each write lands, and the host dies before it hears so.
  const fatalWrites = [/\.margins\/3\//, /\.state\/6$/];
  for (const [turn, fatal] of fatalWrites.entries()) {
    const host = await cluster.mortal(settings);
    const killed = signal();
    host.proxy.intercept(isWrite(fatal), async (request) => {
      await request.forward();
      await host.kill();
      killed.resolve();
    });
    if (turn === 0) await cluster.put('boosted', inputs);
    await killed.promise;
  }
  await cluster.mortal(settings);
  const { summary } = await cluster.expectTrained('boosted-train-1', inputs, { settings });
  expect(summary).toMatchObject({ rounds: 6, iterations: 12 });
});
