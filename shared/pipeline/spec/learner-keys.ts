// The keys of a pipeline that come from the registries of learners and tasks.

import * as z from 'zod';
import { LEARNERS } from '../../learners/registry.ts';
import type { TuneOptions } from '../../ml/training.ts';
import { DEFAULT_FOLDS } from '../../ml/tuning/folds.ts';
import { PARAM_KIT } from '../../stages/param-kit.ts';
import { STAGE_SCHEMAS } from '../../stages/schemas.ts';
import type { Metric } from '../../tasks/metric.ts';
import { METRICS, TASKS, TUNABLE_METRICS } from '../../tasks/registry.ts';

const MAX_FOLDS = 20;

const BOUNDS: Record<Metric['range'], z.ZodNumber> = {
  share: z.number().min(0).max(1),
  positive: z.number().positive(),
  upToOne: z.number().max(1),
};

function mapValues<From, To>(record: Record<string, From>, map: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));
}

export const LEARNER_SCHEMAS = mapValues(LEARNERS, (learner) => learner.params(PARAM_KIT));
/** Of all that `stages` may list. */
export const PARAM_SCHEMAS: Record<string, z.ZodType<object>> = { ...STAGE_SCHEMAS, ...LEARNER_SCHEMAS };
export const TASK_KEYS = mapValues(TASKS, (task) => task.keys(PARAM_KIT));

/** Of all tasks. Whether a key is the pipeline's own task's is checked once that is known. */
export function taskKeysIn(place: 'pipeline' | 'tune' | 'promote'): Record<never, z.ZodType> {
  return Object.assign({}, ...Object.values(TASK_KEYS).map((keys) => keys[place]));
}

/** Each under its alias too. */
function withAliases(metrics: Record<string, Metric>): [name: string, metric: Metric][] {
  return Object.entries(metrics).flatMap(([name, metric]) =>
    (metric.alias ? [name, metric.alias] : [name]).map((spelt): [string, Metric] => [spelt, metric]),
  );
}

/** The name that an alias stands for. */
export function metricNamed(name: string): string {
  return Object.entries(METRICS).find(([, { alias }]) => alias === name)?.[0] ?? name;
}

export function metricBounds(higherIsBetter: boolean) {
  const metrics = withAliases(METRICS).filter(([, metric]) => metric.higherIsBetter === higherIsBetter);
  const bounds = z
    .strictObject(Object.fromEntries(metrics.map(([name, { range }]) => [name, BOUNDS[range].optional()])))
    .superRefine((given, context) => {
      for (const [name, { alias }] of Object.entries(METRICS))
        if (alias && alias in given && name in given)
          context.addIssue(conflict(alias, `it is Spark's name for ${name}`));
    });
  return (bounds as z.ZodType as z.ZodType<Record<string, number>>).optional();
}

const conflict = (key: string, cause: string) => ({
  code: 'custom' as const,
  path: [key],
  message: `${cause}. Remove one of them`,
});

const folds = z.int().min(2).max(MAX_FOLDS).optional();
const metric = z.enum(withAliases(TUNABLE_METRICS).map(([name]) => name)).optional();

export const tuneKeys = z
  .strictObject({
    /** `auto` is the default, unless a key of the task's comes with the pipeline's own stages. See grid.ts. */
    grid: z
      .union(
        [z.literal('auto'), z.record(z.string(), z.unknown())],
        'expected auto, or lists such as { regParam: [0.01, 0.1] }',
      )
      .optional(),
    folds,
    numFolds: folds,
    trainRatio: z.number().gt(0).lt(1).optional(),
    metric,
    metricName: metric,
    seed: z.int().optional(),
    parallelism: z.int().min(1).optional(),
    ...taskKeysIn('tune'),
  })
  .superRefine(({ folds, numFolds, trainRatio, metric, metricName }, context) => {
    if (folds && numFolds) context.addIssue(conflict('numFolds', "it is Spark's name for folds"));
    if (metric && metricName) context.addIssue(conflict('metricName', "it is Spark's name for metric"));
    if (trainRatio && (folds ?? numFolds))
      context.addIssue(
        conflict('trainRatio', `one split takes the place of ${folds ? 'folds' : 'numFolds'}`),
      );
  });

/** `grid` holds the learner's parameters alone, already checked. */
export function tuneOptions(keys: z.output<typeof tuneKeys>): TuneOptions {
  const {
    grid,
    folds,
    numFolds,
    trainRatio,
    metricName,
    metric = metricName,
    seed,
    parallelism,
    ...taskOptions
  } = keys;
  const usual = Object.keys(taskOptions).length > 0 ? {} : 'auto';
  return {
    grid: (grid ?? usual) as TuneOptions['grid'],
    folds: trainRatio ? 1 : (folds ?? numFolds ?? DEFAULT_FOLDS),
    metric: metric && metricNamed(metric),
    ...{ trainRatio, seed, parallelism, taskOptions },
  };
}
