import { classification } from './classification/task.ts';
import type { Metric, Metrics } from './metric.ts';
import { regression } from './regression/task.ts';
import type { Task } from './task.ts';

/** The first is the default. */
export const TASKS: Record<string, Task> = {
  classification,
  regression,
};

export const DEFAULT_TASK = Object.keys(TASKS)[0];

/** Every task's. No two have one name. */
export const METRICS: Record<string, Metric> = Object.assign(
  {},
  ...Object.values(TASKS).map(({ metrics }) => metrics),
);

/** What `tune.metric` takes for a task. */
export function tunableMetrics({ metrics, tuningMetrics }: Task): Record<string, Metric> {
  return {
    ...Object.fromEntries(Object.entries(metrics).filter(([, { isTunable }]) => isTunable)),
    ...tuningMetrics,
  };
}

export const TUNABLE_METRICS: Record<string, Metric> = Object.assign(
  {},
  ...Object.values(TASKS).map(tunableMetrics),
);

/** What an earlier release stored names no task. */
export const taskOf = ({ task = DEFAULT_TASK }: { task?: string }): Task => TASKS[task];

/** The metrics that these hold, by name. */
export function metricsIn(values: Metrics): [name: string, metric: Metric][] {
  return Object.entries(METRICS).filter(([name]) => name in values);
}
