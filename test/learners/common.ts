// What the common checks share. Every registered learner is checked with its defaults, and with the cases that a
// `common-cases.ts` in its folder adds: `{ params?, tune?, label?, skips?: { <check>: <reason> } }` by name. A fit that
// can't give the same answers in rounds adds `inRounds: { lossWithin: <share>, because: <reason> }`.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { localJob } from '../../local/runner/local-job.ts';
import { LEARNERS } from '../../shared/learners/registry.ts';
import { Predictor } from '../../shared/model/predictor.ts';
import { storeJob } from '../../shared/train/job.ts';
import { TRAINING_OPERATIONS, trainModel } from '../../shared/train/training-flow.ts';
import { scratchFolder } from '../support/files.ts';
import { runFlow, stepContext } from '../support/flows.ts';
import { toCsv } from '../support/synthetic.ts';
import { taskRows } from './task-data.ts';

const CHECKS = [
  'storage',
  'shards',
  'threads',
  'rounds',
  'kills',
  'weights',
  'batch',
  'explanations',
  'export',
];
const ADDED = Object.values(import.meta.glob('./*/common-cases.ts', { eager: true }));

/** Less memory than the features of a few hundred rows take. */
export const IN_ROUNDS = { memoryBytes: 15_000 };

export const CASES = Object.entries(LEARNERS).flatMap(([type, { task }]) => {
  const cases = { defaults: {}, ...ADDED.find(({ learner }) => [learner].flat().includes(type))?.cases };
  return Object.entries(cases).map(([name, { params = {}, tune, label, skips = {}, inRounds }]) => {
    if (inRounds && !inRounds.because) throw new Error(`${type}, ${name}: say why its fit in rounds differs`);
    for (const [check, reason] of Object.entries(skips))
      if (!CHECKS.includes(check) || !reason)
        throw new Error(`${type}, ${name}: name a check and give a reason`);
    const rows = (count, seed) => taskRows(task, count, { seed, label });
    const pipeline = (more = {}) => ({
      split: 'none',
      tune,
      stages: [{ RFormula: { formula: 'y ~ a + b + kind' } }, { [type]: { ...params, ...more } }],
    });
    const check = (id, title, body) => (skips[id] ? test.skip(`${title}: ${skips[id]}`) : test(title, body));
    return { title: `${type}, ${name}`, rows, pipeline, check, inRounds };
  });
});

export function writeRows(rows) {
  const data = join(scratchFolder(), 'rows.csv');
  writeFileSync(data, toCsv(rows));
  return data;
}

/** Gives a function that runs the training flow on the context's work store, and may be called again. */
export async function prepareTraining(pipeline, rows, context) {
  const { job, files } = await localJob(
    { path: 'model.yaml', text: JSON.stringify(pipeline) },
    { data: writeRows(rows) },
  );
  const refs = await storeJob(context.work, job, files);
  const operations = Object.values(TRAINING_OPERATIONS).flat();
  return async (onStep) =>
    (await context.work.get(await runFlow(trainModel(refs), operations, context, onStep))).model;
}

export async function train(pipeline, rows, sizing) {
  return (await prepareTraining(pipeline, rows, stepContext(sizing)))();
}

export const answersOf = (model, rows, options) => new Predictor(model).predict(rows, options).predictions;

/** Every number is within `tolerance` of its counterpart, relatively where that is above 1. All else is equal. */
export function expectClose(actual, expected, tolerance) {
  const near = (value) => {
    if (typeof value === 'number')
      return expect.toSatisfy((own) => Math.abs(own - value) <= tolerance * Math.max(1, Math.abs(value)));
    if (Array.isArray(value)) return value.map(near);
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, near(member)]));
  };
  expect(actual).toEqual(near(expected));
}
