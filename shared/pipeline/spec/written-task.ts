// The task that a pipeline's keys give it, before any label is seen.

import { defaultLearner, isLearner, LEARNERS } from '../../learners/registry.ts';
import { TASKS, tunableMetrics } from '../../tasks/registry.ts';
import { gridKeys, takes } from './grid-keys.ts';
import { metricNamed, TASK_KEYS } from './learner-keys.ts';
import type { PipelineKeys } from './pipeline.ts';
import type { Checked } from './read-yaml.ts';

interface Clue {
  path: PropertyKey[];
  /** How a message names it. */
  what: string;
  /** Those that it goes with. */
  tasks: string[];
}

/** Undefined where the keys leave it open. Refuses keys that are of different tasks. */
export function writtenTask(written: Checked<PipelineKeys>): string | undefined {
  const clues = cluesIn(written.value);
  const first = clues.find(({ tasks }) => tasks.length === 1);
  const [task] = first?.tasks ?? [];
  const other = first && clues.find(({ tasks }) => !tasks.includes(task));
  if (!other) return task;
  const settled = first.path[0] === 'task' ? `the task is ${task}` : `${first.what} is for ${task}`;
  const message = `${other.what} is for ${other.tasks.join(' or ')}, but ${settled}. Remove one of them`;
  throw written.faultAt(other.path, message);
}

function cluesIn(keys: PipelineKeys): Clue[] {
  const { task, stages } = keys;
  const tune = typeof keys.tune === 'object' ? keys.tune : undefined;
  const promote = typeof keys.promote === 'object' ? keys.promote : undefined;
  const learners = stages.flatMap((entry, at) =>
    Object.keys(entry)
      .filter(isLearner)
      .map((type) => ({ type, at })),
  );
  const tasksWhere = (test: (name: string) => boolean) => Object.keys(TASKS).filter(test);
  const keysAt = (path: string[], given: object | undefined, has: (task: string, key: string) => boolean) =>
    Object.keys(given ?? {})
      .map((key) => ({
        path: [...path, key],
        what: [...path, key].join('.'),
        tasks: tasksWhere((name) => has(name, key)),
      }))
      .filter(({ tasks }) => tasks.length > 0);
  const hasMetric = (name: string, metric: string) => metricNamed(metric) in TASKS[name].metrics;
  const metrics = (['metric', 'metricName'] as const).flatMap((key) => {
    const metric = tune?.[key];
    if (!metric) return [];
    const tasks = tasksWhere((name) => metricNamed(metric) in tunableMetrics(TASKS[name]));
    return { path: ['tune', key], what: `the metric ${metric}`, tasks };
  });
  // What no default learner takes is left to the check of the grid, which can say more.
  const grid = gridKeys(learners.length === 0 ? tune?.grid : undefined)
    .map((key) => ({
      path: key.path,
      what: key.path.join('.'),
      tasks: tasksWhere((name) => takes(defaultLearner(name), key)),
    }))
    .filter(({ tasks }) => tasks.length > 0);
  return [
    ...(task ? [{ path: ['task'], what: `task: ${task}`, tasks: [task] }] : []),
    ...learners.map(({ type, at }) => ({ path: ['stages', at], what: type, tasks: [LEARNERS[type].task] })),
    ...keysAt([], keys, (name, key) => key in TASK_KEYS[name].pipeline),
    ...keysAt(['tune'], tune, (name, key) => key in TASK_KEYS[name].tune),
    ...metrics,
    ...grid,
    ...keysAt(['promote'], promote, (name, key) => key in TASK_KEYS[name].promote),
    ...keysAt(['promote', 'min'], promote?.min, hasMetric),
    ...keysAt(['promote', 'max'], promote?.max, hasMetric),
  ];
}
