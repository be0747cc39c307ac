import { expect, test } from 'vitest';
import { megabytes, withoutDataEvents } from '../faults/inputs.ts';
import { stepsOf, until, useCluster } from '../support/cluster.ts';
import { faultFree } from '../support/in-process.ts';
import { customerFiles, textPipeline } from '../train/tuning-inputs.ts';

/** So small that the job fans out, with an activity for each step. */
const settings = { BLOBFIT_SHARD_MB: megabytes(3000) };

const cluster = useCluster();

test("the built app tunes a stage under Spark's names, to the model of the winning values", async () => {
  const tune = {
    grid: { HashingTF: { numFeatures: [1, 64] }, regParam: [0.1] },
    ...{ numFolds: 2, metricName: 'areaUnderPR', parallelism: 2 },
  };
  const promote = { min: { areaUnderROC: 0.6 } };
  const inputs = withoutDataEvents({
    pipeline: JSON.stringify({ ...textPipeline(), tune, promote }),
    files: customerFiles(),
  });
  const app = await cluster.instance(settings);
  await cluster.put('notes', inputs);
  await until('its run', async () => (await cluster.runs('notes')).length > 0);
  const model = await cluster.expectTrained('notes-train-1', inputs, { settings });

  expect(stepsOf(app, 'notes-train-1').filter((step) => step === 'tune.variant.free')).toHaveLength(2);
  expect(model.summary.tuned).toEqual({ 'HashingTF.numFeatures': 64, regParam: 0.1 });
  const written = JSON.stringify(textPipeline({ numFeatures: 64, regParam: 0.1 }));
  const { stages, learner } = await faultFree({ ...inputs, pipeline: written }, settings);
  expect([model.stages, model.learner]).toEqual([stages, learner]);
});
