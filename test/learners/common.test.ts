// The checks that every registered learner must pass. That of threads is in test/scale/learner-threads.test.ts.
import { describe, expect } from 'vitest';
import { exportToSpark } from '../../shared/interop/export/export-model.ts';
import { decodeModel, encodeModel } from '../../shared/model/model.ts';
import { importFolder } from '../interop/imports.ts';
import { writeFiles } from '../interop/saved-folders.ts';
import { stepContext } from '../support/flows.ts';
import { answersOf, CASES, expectClose, IN_ROUNDS, prepareTraining, train } from './common.ts';

describe.each(CASES)('$title', ({ rows, pipeline, check, inRounds }) => {
  const [training, asked] = [rows(600, 1), rows(20, 2)];
  let trained;
  const usual = async () => {
    trained ??= await train(pipeline(), training);
    return trained;
  };
  const expectSameAnswers = async (model, tolerance) =>
    expectClose(answersOf(model, asked), answersOf(await usual(), asked), tolerance);

  check('storage', 'is stored and loaded whole, and refused where it is not', async () => {
    const model = await usual();
    const loaded = decodeModel(encodeModel(model), 'model.json');
    expect([loaded.learner, loaded.target]).toEqual([model.learner, model.target]);
    await expectSameAnswers(loaded, 0);
    const { type, state } = model.learner;
    const gutted = { ...model, learner: { type, state: { numFeatures: state.numFeatures } } };
    expect(() => decodeModel(encodeModel(gutted), 'model.json')).toThrow('model.json is damaged');
  });

  check('shards', 'is the same for any shards', async () => {
    const model = await train(pipeline(), training, { shardBytes: 2000 });
    expect(model.summary.shards).toBeGreaterThan(4);
    await expectSameAnswers(model, 1e-9);
    expectClose(model.summary.metrics, (await usual()).summary.metrics, 1e-9);
  });

  check('rounds', 'is the same in memory and in rounds', async () => {
    const model = await train(pipeline(), training, IN_ROUNDS);
    expect([(await usual()).summary.rounds, model.summary.rounds > 0]).toEqual([0, true]);
    if (!inRounds) return expectSameAnswers(model, 1e-6);
    const ratio = model.summary.objective / (await usual()).summary.objective;
    expect(Math.abs(ratio - 1), inRounds.because).toBeLessThan(inRounds.lossWithin);
  });

  check('kills', 'is the same when its fit is killed and resumed', async () => {
    for (const sizing of [{ stepMilliseconds: 0 }, IN_ROUNDS]) {
      const context = stepContext(sizing);
      const run = await prepareTraining(pipeline(), training, context);
      // Where the fit has begun and has yet to store its result.
      const { blobs } = context.work;
      const write = blobs.write.bind(blobs);
      blobs.write = (path, ...rest) =>
        /\/learn\/\w+$/.test(path) ? Promise.reject(new Error('killed')) : write(path, ...rest);
      let last;
      await expect(run((...step) => (last = step))).rejects.toThrow('killed');
      expect(last[0]).toMatch(/^learn\./);
      blobs.write = write;
      expect((await run()).learner).toEqual((await train(pipeline(), training, sizing)).learner);
    }
  });

  check('weights', 'takes a weight of 2 for a repeated row', async () => {
    const repeated = training.flatMap((row) => Array(row.w).fill(row));
    const [weighted, plain] = [
      await train(pipeline({ weightCol: 'w' }), training),
      await train(pipeline(), repeated),
    ];
    // The frequencies of the labels may number them otherwise.
    const byLabel = (model) => answersOf(model, asked).map(({ prediction }) => prediction);
    expectClose(byLabel(weighted), byLabel(plain), 1e-6);
    expectClose(weighted.summary.objective, plain.summary.objective, 1e-7);
    expect(weighted.summary.objective).not.toBe((await usual()).summary.objective);
  });

  check('batch', 'scores one row as it scores many', async () => {
    const model = await usual();
    expect(asked.flatMap((row) => answersOf(model, [row]))).toEqual(answersOf(model, asked));
  });

  check('explanations', 'gives explanations that add up', async () => {
    for (const { explanation } of answersOf(await usual(), asked, { explain: true })) {
      const { intercept, contributions, remainder, margin } = explanation;
      expect(contributions.length).toBeGreaterThan(0);
      const total = contributions.reduce(
        (sum, { contribution }) => sum + contribution,
        intercept + remainder,
      );
      expectClose(total, margin, 1e-9);
    }
  });

  check('export', 'keeps its answers through an export to Spark and an import', async () => {
    const model = await usual();
    const { predictor } = await importFolder(writeFiles((await exportToSpark(model)).files), model.inputs);
    const [ours, imported] = [answersOf(model, asked), predictor.predict(asked).predictions];
    // Spark predicts an index where the label is not one, and a further column names it.
    const named = imported.map(({ predictedLabel, ...answer }) => ({
      ...answer,
      prediction: predictedLabel ?? answer.prediction,
    }));
    expectClose(named, ours, 1e-9);
  });
});
