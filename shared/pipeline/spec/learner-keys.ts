// The keys of a pipeline that come from the registries of learners and tasks.

import * as z from 'zod';
import { LEARNERS } from '../../learners/registry.ts';
import type { TuneOptions } from '../../ml/training.ts';
import { PARAM_KIT } from '../../stages/param-kit.ts';
import type { Metric } from '../../tasks/metric.ts';
import { METRICS, TASKS } from '../../tasks/registry.ts';

const MAX_FOLDS = 20;
const MAX_CANDIDATES = 200;
export const DEFAULT_FOLDS = 5;

const BOUNDS: Record<Metric['range'], z.ZodNumber> = {
  share: z.number().min(0).max(1),
  positive: z.number().positive(),
  upToOne: z.number().max(1),
};

function mapValues<From, To>(record: Record<string, From>, map: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));
}

export const LEARNER_SCHEMAS = mapValues(LEARNERS, (learner) => learner.params(PARAM_KIT));
export const TUNABLE_PARAMS = mapValues(LEARNERS, (learner) => learner.tunable(PARAM_KIT));
export const TASK_KEYS = mapValues(TASKS, (task) => task.keys(PARAM_KIT));

/** Of all tasks. Whether a key is the pipeline's own task's is checked once that is known. */
export function taskKeysIn(place: 'pipeline' | 'tune' | 'promote'): Record<never, z.ZodType> {
  return Object.assign({}, ...Object.values(TASK_KEYS).map((keys) => keys[place]));
}

const metricsWhere = (test: (metric: Metric) => boolean | undefined) =>
  Object.fromEntries(Object.entries(METRICS).filter(([, metric]) => test(metric)));

export function metricBounds(higherIsBetter: boolean) {
  const metrics = metricsWhere((metric) => metric.higherIsBetter === higherIsBetter);
  const bounds = z.strictObject(mapValues(metrics, ({ range }) => BOUNDS[range].optional()));
  return (bounds as z.ZodType as z.ZodType<Record<string, number>>).optional();
}

const tunable: Record<string, z.ZodType> = Object.assign({}, ...Object.values(TUNABLE_PARAMS));
const grid = z
  .strictObject(mapValues(tunable, (value) => z.array(value).min(1).optional()))
  .refine(
    (lists) => Object.values(lists).reduce((count, list) => count * (list?.length ?? 1), 1) <= MAX_CANDIDATES,
    `The grid has more than ${MAX_CANDIDATES} combinations. List fewer values.`,
  );

export const tuneKeys = z.strictObject({
  /** `auto` is the default, unless a key of the task's comes with the pipeline's own stages. */
  grid: z.union([z.literal('auto'), grid]).optional(),
  folds: z.int().min(2).max(MAX_FOLDS).default(DEFAULT_FOLDS),
  metric: z.enum(Object.keys(metricsWhere(({ isTunable }) => isTunable))).optional(),
  ...taskKeysIn('tune'),
});

export function tuneOptions({ grid, folds, metric, ...taskOptions }: z.output<typeof tuneKeys>): TuneOptions {
  const usual = Object.keys(taskOptions).length > 0 ? {} : 'auto';
  return { grid: (grid ?? usual) as TuneOptions['grid'], folds, metric, taskOptions };
}
